// Makes rows during the survey, for a layout whose layers are known beforehand, so that a file of ordinary size is
// decoded only once. It stops at a fixed amount of memory; LayerReader makes the rest when they are read.
#pragma once

#include "codec/observations/layouts/chunk.h"
#include "codec/observations/layouts/layout.h"

namespace metcodes {

class EarlyRows {
 public:
  /// The layout must have fixed layers, all of one track, and outlive it.
  EarlyRows(const Layout& layout, const Limits& limits);

  /// Takes a whole message that is about to be added to `chunk`. A chunk gets all its rows or none.
  void add(std::size_t track, Chunk& chunk, const Frame& frame, const Message& message);

 private:
  std::span<const Layer> layers_;
  std::unique_ptr<RowMaker> maker_;
  std::uint64_t most_cells_, cells_ = 0;
  std::vector<Batch*> batches_;  // of the last chunk that got some
};

}  // namespace metcodes
