#pragma once

#include <vector>

#include "codec/observations/meaning/structure.h"

namespace metcodes {

/// Gives each row of a subset its time and geometry. The route through a block is recorded once, and then
/// followed for each of its subsets.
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

  /// Starts a route for `subsets` subsets, from `first` of their block on.
  void start(const Message& message, const Structure& structure, std::uint32_t first, std::uint32_t subsets);

  /// The element of step `step` applies at step `at`.
  void apply(std::uint32_t step, const Slot& slot, std::uint32_t at);
  void enter(std::uint32_t group) { events_.push_back({Kind::enter, group}); }
  void leave(std::uint32_t group) { events_.push_back({Kind::leave, group}); }
  void open_row(std::uint32_t group, std::uint32_t row) { events_.push_back({Kind::open, group, row}); }
  void close_row() { events_.push_back({Kind::close}); }
  void inherit(std::uint32_t group, std::uint32_t row, std::uint32_t count) {
    events_.push_back({Kind::inherit, group, row, count});
  }

  /// Follows the route for one of the subsets, counted from 0. Valid until the next call.
  std::span<const Rows> place(std::uint32_t subset);
  const Outline& outline(int index) const { return outlines_[index]; }

 private:
  enum class Kind : std::uint8_t { apply, enter, leave, open, close, inherit };
  struct Event {
    Kind kind;
    std::uint32_t subject = 0;  // a step or group
    std::uint32_t index = 0;    // in values_, or a row
    std::uint32_t extent = 0;   // the step at which it applies, or a count of rows
  };
  struct OpenRow {
    std::uint32_t index;
    bool has_time, has_point, has_first_time = false;
  };

  Time time_for(const Group& group);
  void settle(std::uint32_t step);
  void apply_now(const Event& event, std::uint32_t subset);
  void add_vertex(Role role);
  void finish_outline();
  void fill_gaps();

  const Message* message_ = nullptr;
  const Structure* structure_ = nullptr;
  std::uint32_t first_ = 0, subsets_ = 0;
  std::vector<Event> events_;
  std::vector<double> values_;

  Locus locus_;
  std::vector<Locus> at_entry_;
  std::vector<OpenRow> open_;
  std::vector<Rows> rows_;
  std::vector<Outline> outlines_;
  std::vector<Point> vertices_;
  std::uint32_t outline_owner_ = 0;
  bool outline_is_closed_ = false;
  Role half_vertex_ = Role::none;
};

}  // namespace metcodes
