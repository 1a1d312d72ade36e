// What an element does to the values after it. tables/observations/roles.tsv says which element has which role.
#pragma once

#include <cstdint>

namespace metcodes {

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
  lead_time,  ///< a displacement while the time significance is "forecast", and else a period

  latitude,
  longitude,
  latitude_increment,
  longitude_increment,
  latitude_displacement,
  longitude_displacement,

  significance,  ///< a qualifier that can say whose time or place follows
  dimension,     ///< whether positions are a point, a line or an area
  radius,        ///< of a circle about the position before
  state_vector,  ///< a satellite's position, which the time before it is for

  pressure,
  height,
  station_height,
  height_above_station,
  height_increment,

  sensor_height,  ///< above the ground or deck: it ends a pressure level
  height_above_water,
  period,
  period_in_months,
  duration,  ///< of the next value alone
  channel_increment,
  band_scale,  ///< closes a range of channels with the power of ten of their radiances
  band_end,    ///< closes a range of channels
  qualifier,
  identifier,  ///< of the station, or a part of that
};

constexpr bool is_time(Role role) { return role >= Role::year && role <= Role::lead_time; }
constexpr bool is_place(Role role) { return role >= Role::latitude && role <= Role::longitude_displacement; }
constexpr bool is_level(Role role) { return role >= Role::pressure && role <= Role::height_increment; }

/// Whether a row's time or geometry can depend on it.
constexpr bool places_rows(Role role) { return role != Role::none && role <= Role::radius; }

constexpr bool is_absolute(Role role) {
  return (role >= Role::year && role <= Role::day_of_year) || role == Role::latitude || role == Role::longitude;
}
constexpr bool is_increment(Role role) {
  return role == Role::month_increment || role == Role::time_increment || role == Role::latitude_increment ||
         role == Role::longitude_increment || role == Role::height_increment || role == Role::channel_increment;
}

}  // namespace metcodes
