// The rows that one subset gives to one standard layer, built as its values go by.
#pragma once

#include <deque>

#include "codec/observations/meaning/row_time_and_place.h"
#include "codec/observations/rows/standard_values.h"

namespace metcodes::standard {

/// Rows whose cells lie one after another, `width` to a row.
struct SubsetRows {
  struct Row {
    Time time = kNoTime;
    Point point;
    const Outline* outline = nullptr;
    std::uint32_t parent = 0;  ///< the same for rows from the turns of one replication
    std::size_t first_cell = 0;
  };

  std::span<Cell> cells_of(const Row& row) { return std::span(cells).subspan(row.first_cell, width); }

  std::size_t width = 0;
  std::vector<Row> rows;
  std::vector<Cell> cells;
  std::vector<std::pair<std::uint32_t, Point>> anchors;  ///< for Shape::arms: each anchor's step and position
  std::deque<Outline> outlines;                          ///< those that the Placer does not have
};

class RowBuilder {
 public:
  /// Begins a subset, which is `subset` of its block. Texts go into `texts`.
  void start(const Binding& binding, const Target& target, const Route& route, std::uint32_t subset, Placer& placer,
             Batch& texts);

  /// Takes the value at one of the route's stops.
  void take(const Action& action, const Route::Event& event, double value);

  /// When the Placer has ended the subset. The result lasts until the next start.
  SubsetRows& finish();

 private:
  struct Draft {
    std::uint32_t stretch, group_row;
    Placer::Mark mark;
    std::size_t station = 0;
    std::uint64_t held_before = 0;  // a bit for each held column whose element has come
    bool is_anchored = false, has_value = false, is_wanted = true;
    std::array<std::uint8_t, kMostCounters> counters{};
  };
  struct Held {
    Cell now, first;
    double rank, first_rank;
  };

  std::size_t draft_for(std::uint32_t stretch, std::uint32_t step);
  void take_in_force(std::size_t draft, std::uint32_t step);
  void hold(const Action& action, const Slot& slot, const Candidate& candidate);
  void fill(std::size_t draft, const Action& action, const Route::Event& event, const Candidate& candidate);
  void offer(std::size_t draft, const Rule& rule, Cell cell, double rank);
  Cell cell_of(const Action& action, const Slot& slot, const Candidate& candidate);
  Cell late_fact(const Rule& rule, const Draft& draft, Time time);
  bool is_kept(std::size_t draft) const;

  const Binding* binding_ = nullptr;
  const Target* target_ = nullptr;
  const Layer* layer_ = nullptr;
  const Route* route_ = nullptr;
  Placer* placer_ = nullptr;
  Batch* texts_ = nullptr;
  std::uint32_t subset_ = 0;

  SubsetRows out_;
  std::vector<double> ranks_;  // beside the cells
  std::vector<Draft> drafts_;
  std::vector<std::size_t> last_draft_;  // by stretch, from 1
  std::vector<std::size_t> held_columns_;
  std::vector<Held> held_;  // by column
  std::uint64_t held_so_far_ = 0;
  std::vector<std::pair<std::uint32_t, std::size_t>> filled_;  // the slots that fill columns, and their drafts
  std::pair<std::size_t, Cell> station_id_;
  Cell label_ = Cell::null();
};

}  // namespace metcodes::standard
