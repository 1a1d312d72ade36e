// The time in force: a date and time of day, with the increments and the displacement since (regulation 94.5.3.8).
#pragma once

#include <array>

#include "codec/calendar.h"
#include "codec/observations/meaning/role.h"

namespace metcodes {

/// kNoTime if either argument is missing, or the result lies outside the calendar.
Time months_later(Time time, double months);
Time seconds_later(Time time, double seconds);

class Clock {
 public:
  /// `coarsest` is the largest field that the template has; those above it come from the header's time.
  void start(Time header_time, Role coarsest);

  /// Increments and displacements come in seconds or months. A missing increment makes the time unknown;
  /// a missing displacement leaves it at the base.
  void apply(Role role, double value);
  void take_displacement_from(const Clock& other) { displacement_ = other.displacement_; }

  Time time();

 private:
  void set(Role role, double value);
  Time base() const;
  double& field(Role role) { return fields_[static_cast<std::size_t>(role) - 1]; }

  std::array<double, 6> fields_{};  // year to second
  bool day_is_of_year_ = false, stale_ = true;
  unsigned given_ = 0;  // a bit for each field that the subset has set
  Role coarsest_ = Role::none, last_set_ = Role::none;
  Time header_time_ = kNoTime, base_ = kNoTime;
  double months_ = 0, increments_ = 0, displacement_ = 0;
};

}  // namespace metcodes
