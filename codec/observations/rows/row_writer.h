#pragma once

#include "codec/observations/meaning/row_time_and_place.h"
#include "codec/observations/meaning/scan_line.h"
#include "codec/observations/rows/row_map.h"
#include "codec/observations/rows/tabulator.h"

namespace metcodes {

/// Puts the slots of one block into the rows and columns that its Binding names. It writes what all the subsets share
/// for the first, repeats those rows for the others, and then unpacks the slots in which they differ.
class RowWriter {
 public:
  /// `count` subsets of a block, from its subset `first` on.
  struct Subsets {
    const Message& message;
    const Block& block;
    const Binding& binding;
    const Family& family;
    const RowMap& row_map;
    std::uint32_t first, count;
    RowWindow window;
  };

  void write(const Subsets& subsets, MessageLabel label, std::span<Batch* const> batches);

 private:
  class Filler;

  /// Where one table's rows go: row `r` of the `s`th subset is at index(r) + s * stride, if the window holds it.
  struct Target {
    bool holds(std::size_t row) const { return row - skipped < stride; }
    std::size_t index(std::size_t row) const { return first + (row - skipped); }

    /// The first and the end of those of `count` rows from `row` on that it holds. The end may be before the first.
    std::pair<std::size_t, std::size_t> clip(std::size_t row, std::size_t count) const {
      return {std::max(row, skipped), std::min(row + count, skipped + stride)};
    }

    Batch* batch;  // null if `stride` is 0
    std::size_t first, stride, skipped;
  };

  /// A slot in which subsets differ, and its cell in the first.
  struct Varying {
    const Slot* slot;
    Cell* cell;
    const Target* target;
  };

  void put(const Slot& slot, const Target& target, Cell* cell) {
    if (slot.varies())
      varying_.emplace_back() = {&slot, cell, &target};
    else if (slot.is_text) [[unlikely]]
      put_text(slot, target, cell);
    else
      *cell = Cell::of_number(slot.value);
  }
  void put_text(const Slot& slot, const Target& target, Cell* cell);
  void put_labels(MessageLabel label, std::size_t table);
  void put_quality(const RowMap& row_map);
  void put_other_subsets();
  void put_varying();
  void put_places();

  const Message* message_ = nullptr;
  const Block* block_ = nullptr;
  const Binding* binding_ = nullptr;
  const Family* family_ = nullptr;
  Walker walker_;
  Route route_;
  Placer placer_;
  ScanLine scan_line_;

  std::vector<std::uint32_t> next_row_;  // by table
  std::uint32_t first_ = 0, count_ = 0;
  std::vector<Target> targets_;
  std::vector<Varying> varying_;
  std::vector<double> numbers_;
};

}  // namespace metcodes
