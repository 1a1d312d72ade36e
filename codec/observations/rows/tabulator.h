#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <string>
#include <unordered_map>

#include "codec/observations/rows/batch.h"
#include "codec/observations/rows/row_window.h"
#include "codec/observations/schema/schema.h"

namespace metcodes {

/// What a message's rows say about where they come from.
struct MessageLabel {
  std::uint64_t number = 0;  ///< Frame::number
  std::int64_t id = 0;       ///< MessageHash::id
};

/// Turns decoded messages into the rows of the RELATIONAL layout. One thread uses it at a time. Names depend on
/// the messages alone, so those of two Tabulators agree; indexes depend on the order in which messages came.
class Tabulator {
 public:
  /// Starts from the families that another has found, with the same indexes.
  explicit Tabulator(std::deque<Family> families = {});
  ~Tabulator();

  const std::deque<Family>& families() const { return families_; }

  /// Adds the family, tables and columns that the message needs, and returns its family's index.
  /// Throws DecodeError if a table would get too wide. After it, append throws nothing but std::bad_alloc.
  std::size_t admit(const Message& message);

  /// Appends the rows of `count` subsets from `first` (from 0) to `batches`, which has an entry for each table of
  /// the message's family; null skips a table. The message must have been admitted. Memory grows with
  /// `count` times Block::slot_count, so take a large message in parts, and a large subset in windows.
  void append(const Message& message, MessageLabel label, std::uint32_t first, std::uint32_t count,
              std::span<Batch* const> batches, RowWindow window = {});

  /// How many rows each subset of a block has in each table of its family. Valid until the next call.
  /// It admits the block as it goes.
  std::span<const std::uint32_t> rows_per_subset(const Message& message, const Block& block);

  /// The most rows that one row has had, so far, in a child table of a family.
  std::uint32_t most_rows_per_parent(std::size_t family, std::size_t table) const;

  /// The index of the message's family, without a look at its blocks.
  std::size_t family_of(const Message& message);

  /// Frees what it has worked out for the messages so far. The families stay.
  void forget_plans();

 private:
  struct Work;

  std::deque<Family> families_;
  std::unique_ptr<Work> work_;
};

}  // namespace metcodes
