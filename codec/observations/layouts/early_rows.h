// Makes rows during the survey, so that a file of ordinary size is decoded only once. It stops at a fixed amount of
// memory, and LayerReader makes the rest when they are read. But while a reader follows right behind the survey, it
// goes on making the rows of that reader's table, and drops them as the reader passes.
#pragma once

#include <optional>

#include "codec/observations/layouts/chunk.h"
#include "codec/observations/layouts/layout.h"

namespace metcodes {

class EarlyRows {
 public:
  /// The layout must outlive it.
  EarlyRows(Layout& layout, const Limits& limits);

  /// Says that all the full chunks so far have been read, and which table, if any, will be read next.
  void expect(std::optional<std::size_t> table);

  /// Takes the first message of a new chunk, which follows `before` in its track. A chunk gets all its rows or none.
  void start(Chunk& chunk, const Chunk* before, const Message& message, std::size_t track);

  /// Adds the rows of some subsets of one block to a chunk, and counts them. False if the chunk gets none.
  bool add(Chunk& chunk, const Frame& frame, const Message& message, std::size_t track, std::uint32_t first,
           std::uint32_t subsets);

 private:
  bool is_passing(const Chunk& chunk) const { return !passing_.empty() && passing_.back() == &chunk; }

  Layout& layout_;
  std::uint64_t cache_bytes_, kept_bytes_ = 0, passing_bytes_ = 0;
  bool is_full_ = false;
  std::optional<std::size_t> expected_;
  std::vector<Chunk*> passing_;  // those that hold the expected table alone
  MessageLabel label_;
  std::vector<Batch*> batches_;
};

}  // namespace metcodes
