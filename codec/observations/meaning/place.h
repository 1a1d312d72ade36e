// The position in force, with the increments and the displacement since (regulation 94.5.3.8).
#pragma once

#include "codec/observations/meaning/geometry.h"
#include "codec/observations/meaning/role.h"

namespace metcodes {

class Place {
 public:
  void apply(Role role, double value);
  void take_displacement_from(const Place& other) { displacement_ = other.displacement_; }

  /// None if a coordinate is missing or out of range.
  Point point() const;

 private:
  Point base_, increments_{0, 0}, displacement_{0, 0};
};

}  // namespace metcodes
