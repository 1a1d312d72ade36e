// The place and time in force at one point of a subset (regulation 94.5.3).
#pragma once

#include <array>
#include <cstdint>

#include "codec/observations/meaning/geometry.h"

namespace metcodes {

/// What an element does to the locus.
enum class Role : std::uint8_t {
  none,
  year,
  month,
  day,
  hour,
  minute,
  second,
  day_of_year,
  month_increment,
  time_increment,
  time_displacement,
  lead_time,  ///< a period, which is a displacement while the time significance is "forecast"
  latitude,
  longitude,
  latitude_increment,
  longitude_increment,
  latitude_displacement,
  longitude_displacement,
  time_significance,
  dimension,
  pressure,
  height,
  station_height,
  sensor_height,  ///< above the ground or deck: it ends a pressure level
};

constexpr bool is_time(Role role) { return role >= Role::year && role <= Role::lead_time; }
constexpr bool is_place(Role role) { return role >= Role::latitude && role <= Role::longitude_displacement; }
constexpr bool is_absolute(Role role) {
  return (role >= Role::year && role <= Role::day_of_year) || role == Role::latitude || role == Role::longitude;
}
constexpr bool is_increment(Role role) {
  return role == Role::month_increment || role == Role::time_increment || role == Role::latitude_increment ||
         role == Role::longitude_increment;
}

class Clock {
 public:
  /// `coarsest` is the largest field that the template has; those above it come from the header's time.
  void start(Time header_time, Role coarsest);

  /// Increments and displacements come in seconds or months.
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

class Place {
 public:
  void apply(Role role, double value);
  void take_displacement_from(const Place& other) { displacement_ = other.displacement_; }

  /// None if a coordinate is missing or out of range.
  Point point() const;

 private:
  Point base_, increments_{0, 0}, displacement_{0, 0};
};

struct Locus {
  /// A missing increment makes the coordinate unknown; a missing displacement leaves it at the base.
  void apply(Role role, double value);

  Clock clock;
  Place place;
  /// An auxiliary time is not that of the data: of an orbit, or of the last known position. It sets the clock
  /// only until a proper one has come.
  bool follows_auxiliary_time = false, has_proper_time = false;
  double time_significance = kMissing;  ///< code table 0 08 021
  double dimension = kMissing;          ///< code table 0 08 007
  double pressure = kMissing, height = kMissing, station_height = kMissing;
};

}  // namespace metcodes
