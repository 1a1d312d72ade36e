#pragma once

#include <array>
#include <vector>

#include "codec/observations/meaning/walk.h"
#include "codec/observations/schema/binding.h"

namespace metcodes {

/// Where a slot goes. `row` counts from 0 within the subset.
struct CellAddress {
  std::uint32_t table, row, column;
};

/// The rows that each subset of a block has, and the places of its quality information.
struct RowMap {
  struct QualityValue {
    std::uint32_t slot, about;
    CellAddress address;
  };

  std::vector<std::uint32_t> rows, most_rows_per_parent;  ///< by table
  std::vector<QualityValue> quality;
};

/// Works out row maps, and remembers them: the reports of a feed have few shapes.
class RowMapper {
 public:
  /// Adds the columns of quality information that are new, which may throw DecodeError. `tables` is the number in
  /// the binding's family. The result lasts until the next call.
  const RowMap& map_of(const Message& message, const Block& block, Binding& binding, std::size_t tables);

  /// Must be called when a binding has been made or dropped.
  void forget();

 private:
  class Visitor;

  struct Memory {
    const Binding* binding = nullptr;
    std::vector<std::uint32_t> choices;
    RowMap map;
  };
  struct Tally {
    std::uint32_t number = 0, table = 0, row = 0, last_target = 0, last_section = 0;
  };

  void work_out(const Message& message, const Block& block, Binding& binding, std::size_t tables, RowMap& map);
  void map_quality(std::span<const Slot> slots, Binding& binding, RowMap& map);

  std::array<Memory, 128> memories_;
  Memory large_;  // of all blocks too large to keep many of
  Walker walker_;
  std::vector<CellAddress> addresses_;                // by slot, if there is quality information
  std::vector<std::uint32_t> row_at_entry_;           // by table
  std::vector<Tally> about_tallies_, loose_tallies_;  // by kind
};

}  // namespace metcodes
