#pragma once

#include "codec/observations/binding.h"
#include "codec/observations/placer.h"
#include "codec/observations/tabulator.h"
#include "codec/observations/walk.h"

namespace metcodes {

/// Puts the slots of one block into the rows and columns that its Binding names.
class RowWriter {
 public:
  /// Counts the block's rows and finds the columns of its quality information, which it adds where they are new.
  void survey(const Message& message, const Block& block, Binding& binding, const Family& family);

  /// By table, for the block that was surveyed last.
  std::span<const std::uint32_t> rows_per_subset() const { return rows_; }
  std::span<const std::uint32_t> most_rows_per_parent() const { return most_rows_; }

  /// Appends `count` subsets of the block that was surveyed last, from its subset `first` on.
  void write(MessageLabel label, std::uint32_t first, std::uint32_t count, std::span<Batch* const> batches);

 private:
  class Surveyor;
  class Filler;

  /// Where a slot goes. `row` counts from 0 within the subset.
  struct Home {
    std::uint32_t table, row, column;
  };
  /// Where one table's rows go: row `r` of the `s`th subset is at first + s * stride + r.
  struct Target {
    Batch* batch;
    std::size_t first, stride;
  };

  void house_annex();
  void put(const Slot& slot, const Target& target, std::uint32_t row, std::uint32_t column);
  void put_labels(MessageLabel label, std::size_t table);
  void put_places();

  const Message* message_ = nullptr;
  const Block* block_ = nullptr;
  Binding* binding_ = nullptr;
  const Family* family_ = nullptr;
  Walker walker_;
  Placer placer_;

  std::vector<std::uint32_t> rows_, most_rows_, next_row_, row_at_entry_;  // by table
  std::vector<Home> homes_;                                                // by slot, if there is an annex
  std::vector<std::uint32_t> annex_;                                       // the slots that it gives columns to
  struct Tally {
    std::uint32_t number = 0, table = 0, row = 0, last_target = 0, last_section = 0;
  };
  std::vector<Tally> about_tallies_, loose_tallies_;  // by kind

  std::uint32_t first_ = 0, count_ = 0;
  std::vector<Target> targets_;
  std::vector<double> numbers_;
};

}  // namespace metcodes
