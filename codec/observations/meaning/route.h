// The way through a block: the values that matter and the turns of its groups, in order. It is recorded once, and
// Placer then follows it for each subset, so compressed data is unpacked a column at a time.
#pragma once

#include <vector>

#include "codec/observations/meaning/walk.h"

namespace metcodes {

class Route {
 public:
  enum class Kind : std::uint8_t { value, enter, leave, open_row, close_row, plain_rows };

  struct Event {
    Kind kind;
    bool applies = false;       ///< a value changes what is in force
    bool stops = false;         ///< Placer tells its listener of a value
    std::uint32_t subject = 0;  ///< the step of a value; else a group
    std::uint32_t index = 0;    ///< the slot of a value; else a row of the group, from 0 within the subset
    std::uint32_t extent = 0;   ///< the step at which a value applies; or how many plain rows
    std::uint32_t numbers = 0;  ///< where a value's numbers start, if subsets differ in it
  };

  /// Starts anew, for `subsets` subsets from `first` of the block on. The arguments must outlive the route.
  void start(const Message& message, const Block& block, const Structure& structure, std::uint32_t first,
             std::uint32_t subsets);

  /// Records all that `shortcuts` wants, and makes a stop at each step that `stops` marks.
  void record(const Shortcuts& shortcuts, const std::vector<bool>& stops);

  /// The Walker's visitor that record uses, for a caller that walks the block itself.
  class Recorder;

  const Message& message() const { return *message_; }
  const Structure& structure() const { return *structure_; }
  std::span<const Event> events() const { return events_; }
  const Slot& slot(std::uint32_t index) const { return slots_[index]; }

  /// A value in one of the route's subsets, counted from 0. That of a text is missing.
  double value(const Event& event, std::uint32_t subset) const {
    const Slot& slot = slots_[event.index];
    return slot.is_text ? kMissing : slot.varies() ? numbers_[event.numbers + subset] : slot.value;
  }

 private:
  // `at` differs from `step` for a tied increment.
  void add_value(std::uint32_t step, std::uint32_t slot, std::uint32_t at, bool applies = true, bool stops = false) {
    events_.push_back({Kind::value, applies, stops, step, slot, at, static_cast<std::uint32_t>(numbers_.size())});
    if (slots_[slot].varies() && !slots_[slot].is_text) unpack(slots_[slot]);
  }
  void add(Kind kind, std::uint32_t group = 0, std::uint32_t row = 0, std::uint32_t rows = 0) {
    events_.push_back({kind, false, false, group, row, rows});
  }
  void unpack(const Slot& slot);

  const Message* message_ = nullptr;
  const Block* block_ = nullptr;
  const Structure* structure_ = nullptr;
  const Slot* slots_ = nullptr;
  std::uint32_t first_ = 0, subsets_ = 0;
  std::vector<Event> events_;
  std::vector<double> numbers_;
  Walker walker_;
};

class Route::Recorder {
 public:
  /// The route must have been started. Without `stops` it makes none.
  Recorder(Route& route, const Shortcuts& shortcuts, const std::vector<bool>* stops = nullptr)
      : route_(route), structure_(route.structure()), shortcuts_(shortcuts), stops_(stops) {}

  void values(std::uint32_t step, std::uint32_t slot, std::uint32_t count) {
    for (std::uint32_t at = shortcuts_[step].next_wanted; at < step + count; at = shortcuts_[at + 1].next_wanted) {
      const StepMeaning& meaning = structure_.steps[at];
      route_.add_value(at, slot + at - step, at, meaning.role != Role::none && !meaning.tied,
                       stops_ != nullptr && (*stops_)[at]);
    }
  }

  /// Only a caller that counts rows can say which this or open_row comes to.
  bool skip(std::uint32_t loop, std::uint32_t turns, std::uint32_t /*slot*/, std::uint32_t row = 0) {
    if (structure_.is_group(loop)) route_.add(Kind::plain_rows, structure_.steps[loop].group, row, turns);
    return true;
  }

  void increment(std::uint32_t step, std::uint32_t slot, std::uint32_t at) { route_.add_value(step, slot, at); }
  void enter(std::uint32_t group) { route_.add(Kind::enter, group); }
  void leave(std::uint32_t group) { route_.add(Kind::leave, group); }
  void open_row(std::uint32_t group, std::uint32_t row = 0) { route_.add(Kind::open_row, group, row); }
  void close_row(std::uint32_t /*group*/) { route_.add(Kind::close_row); }

 private:
  Route& route_;
  const Structure& structure_;
  const Shortcuts& shortcuts_;
  const std::vector<bool>* stops_;
};

}  // namespace metcodes
