#include "codec/observations/meaning/place.h"

#include <cmath>

namespace metcodes {

void Place::apply(Role role, double value) {
  const bool north = role == Role::latitude || role == Role::latitude_increment || role == Role::latitude_displacement;
  const auto axis = north ? &Point::latitude : &Point::longitude;
  if (is_absolute(role)) {
    base_.*axis = value;
    increments_.*axis = displacement_.*axis = 0;
  } else if (is_increment(role)) {
    increments_.*axis += value;
  } else {
    displacement_.*axis = std::isnan(value) ? 0 : value;
  }
}

Point Place::point() const {
  if (!(std::abs(base_.latitude) <= 90 && std::abs(base_.longitude) <= 360)) return {};
  Point point{base_.longitude + increments_.longitude + displacement_.longitude,
              base_.latitude + increments_.latitude + displacement_.latitude};
  if (std::abs(point.latitude) > 90) {  // it has drifted over the pole
    point.latitude = std::copysign(180, point.latitude) - point.latitude;
    point.longitude += 180;
  }
  if (!(std::abs(point.latitude) <= 90 && std::abs(point.longitude) <= 1e6)) return {};
  if (std::abs(point.longitude) > 180) point.longitude = std::remainder(point.longitude, 360);
  // Adding decimal fractions leaves noise in the last bits.
  const auto tidy = [](double degrees) {
    return static_cast<double>(static_cast<std::int64_t>(degrees * 1e9 + std::copysign(0.5, degrees))) / 1e9;
  };
  return {tidy(point.longitude), tidy(point.latitude)};
}

}  // namespace metcodes
