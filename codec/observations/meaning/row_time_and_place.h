// Decides the time and geometry of each row of a subset, and of each value.
//
// A row has the first time and the first position that its group gives, unless a significance gives a later one a
// better Standing. A row with none of its own has those in force where it starts, or else its parent's.
#pragma once

#include <vector>

#include "codec/observations/meaning/in_force.h"
#include "codec/observations/meaning/outlines.h"
#include "codec/observations/meaning/route.h"

namespace metcodes {

class Placer {
 public:
  /// Consecutive rows of a group with one time and geometry. `row` counts from 0 within the subset.
  struct Rows {
    std::uint32_t group, row, count;
    std::uint32_t parent;  ///< in the list
    Time time = kNoTime;
    Point point;
    int outline = -1;  ///< for outline()
    bool point_is_borrowed = false;
  };

  /// A point of the subset, whose time and place can be had when the subset has ended.
  struct Mark {
    std::uint32_t row = 0;  ///< in rows()
    Time time = kNoTime;
    Point point;
    bool has_rows_time = true, has_rows_point = true;
  };

  class Listener {
   public:
    /// Called at each of the route's stops, after the value has taken effect.
    virtual void stop(const Route::Event& event, double value) = 0;

   protected:
    ~Listener() = default;
  };

  /// Follows the route for one of its subsets, counted from 0. The result lasts until the next call.
  std::span<const Rows> follow(const Route& route, std::uint32_t subset, Listener* listener = nullptr);

  // For a listener, at a stop:
  InForce& in_force() { return in_force_; }
  /// The row in hand of the group at some depth, which is 0 for the subset.
  std::uint32_t open_row(std::uint32_t depth) const { return open_[depth].index; }
  /// Values that come before their row's coordinates get those, and others the ones in force.
  Mark mark(std::uint32_t step);
  /// Grows whenever a mark, or anything in force, may have changed.
  std::uint64_t changes() const { return changes_; }

  // When the subset has ended:
  std::span<const Rows> rows() const { return rows_; }
  const Outline& outline(int index) const { return outlines_.found()[index].outline; }
  Time time_of(const Mark& mark) const { return mark.has_rows_time ? rows_[mark.row].time : mark.time; }
  Point point_of(const Mark& mark) const { return mark.has_rows_point ? rows_[mark.row].point : mark.point; }
  /// When the observing began: a sonde's launch, or the start of a forecast.
  Time base_time() const { return base_time_; }

 private:
  /// How far a row has come in choosing among its group's sets of time, or of place.
  struct Choice {
    /// Whether the next set should be looked at, if it has this standing and the row `has_one` so far.
    bool considers(Standing next, bool has_one) const;
    /// Whether it then replaces what the row has.
    bool takes(Standing next, bool exists);

    std::uint32_t next_set = 0, next_end = 0;
    Standing standing = Standing::other;
  };
  struct OpenRow {
    std::uint32_t index;
    Choice time, place;
  };

  void open(std::uint32_t group, std::uint32_t row);
  bool inherits(const Group& group, const Coordinates& coordinates, Standing standing) const;
  void settle(std::uint32_t step) {
    if (step >= open_.back().time.next_end) choose_time(step);
    if (step >= open_.back().place.next_end) choose_point(step);
  }
  void choose_time(std::uint32_t step);
  void choose_point(std::uint32_t step);
  void apply(const StepMeaning& meaning, const Slot& slot, double value);
  void add_plain_rows(const Route::Event& event);
  void fill_gaps();

  const Structure* structure_ = nullptr;
  InForce in_force_;
  OutlineCollector outlines_;
  std::vector<OpenRow> open_;
  std::vector<Rows> rows_;
  Time base_time_ = kNoTime;
  std::uint64_t changes_ = 0;
};

}  // namespace metcodes
