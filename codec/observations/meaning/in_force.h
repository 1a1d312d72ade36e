// What is in force at one point of a subset (regulation 94.5.3): time, place, level, period, sensor height,
// statistic, channel and station. Every layout learns these from here.
//
//   0 04 024 = -6, 0 07 032 = 1.5, 0 13 011 = 2.4
//
// At the last of these, of(own qualifiers of 0 13 011) gives the last six hours, 1.5 m and "sum".
#pragma once

#include <vector>

#include "codec/observations/meaning/clock.h"
#include "codec/observations/meaning/level.h"
#include "codec/observations/meaning/place.h"
#include "codec/observations/meaning/qualifiers.h"
#include "codec/observations/meaning/station.h"

namespace metcodes {

/// From the time in force. Both ends are missing if there is none.
struct Period {
  double start = kMissing, end = kMissing;
  bool in_months = false;  ///< else in seconds

  /// One of its ends as a time; kNoTime if that is unknown.
  Time at(double offset, Time time) const;
};

/// What qualifies one value.
struct ValueQualifiers {
  Period period;
  double sensor_height = kMissing;
  std::string_view statistic;
};

/// Those that an element brings itself, by tables/observations/own_qualifiers.tsv: 0 13 023 is a sum over 24 hours.
ValueQualifiers own_qualifiers(const tables::Element& element);

/// Channels that share a scale, or lie evenly between two wave numbers.
struct Band {
  double first_channel, last_channel, first_wave_number, last_wave_number, scale = kMissing;
};

class InForce {
 public:
  /// Begins a subset.
  void start(Time header_time, const Structure& structure);

  /// Takes the value of an element that has a role.
  void apply(const StepMeaning& meaning, const Slot& slot, double value);

  /// Around the turns of a group, and before each. Coordinates that a group sets end with it, but the sum of its
  /// increments outlasts it.
  void enter() { at_entry_.push_back(now_); }
  void open_row(const Group& group);
  void leave(const Group& group);

  Time time() { return now_.clock.time(); }
  Point point() const { return now_.place.point(); }
  Standing time_standing() const { return now_.time_standing; }
  Standing place_standing() const { return now_.place_standing; }
  const Level& level() const { return now_.level; }
  double dimension() const { return now_.dimension; }  ///< code table 0 08 007
  const Qualifiers& qualifiers() const { return qualifiers_; }

  /// For the value at a step, whose element brings `own`.
  ValueQualifiers of(const StepMeaning& meaning, const ValueQualifiers& own) const;

  /// The last two times that came in a row, as a warning's validity does; kNoTime if none have.
  std::pair<Time, Time> time_range() const { return range_; }

  /// Null if no band holds the channel in force.
  const Band* band() const;

  /// A station's parts may follow its values, so ask for `stations()[station()]` when the subset has ended.
  std::size_t station() const { return stations_.empty() ? 0 : stations_.size() - 1; }
  std::span<const Station> stations() const { return stations_; }

 private:
  struct Position {
    Clock clock;
    Place place;
    Level level;
    Standing time_standing = Standing::plain, place_standing = Standing::plain;
    bool has_plain_time = false;
    double dimension = kMissing;
  };

  void apply_time(const StepMeaning& meaning, double value);
  void apply_period(const StepMeaning& meaning, double value);
  void apply_other(const StepMeaning& meaning, const Slot& slot, double value);

  Position now_;
  std::vector<Position> at_entry_;
  Qualifiers qualifiers_;
  Period period_;
  bool period_is_range_ = false;
  double last_period_ = kMissing, duration_ = kMissing, above_ground_ = kMissing, above_water_ = kMissing;
  std::pair<Time, Time> range_;
  std::vector<Band> bands_;
  std::vector<Station> stations_;
};

}  // namespace metcodes
