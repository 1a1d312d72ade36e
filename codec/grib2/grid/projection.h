// The one wrapper of PROJ.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "codec/grib2/footprint.h"

namespace metcodes::grib2 {

/// Metres, or degrees where the grid is of angles.
struct Point {
  double x = 0, y = 0;
};

/// A map projection, with no change of datum. One thread uses it at a time.
class Projection {
 public:
  /// Throws DecodeError if PROJ refuses the parameters.
  explicit Projection(const std::string& proj_string);
  ~Projection();

  /// Throws DecodeError for a place that the projection does not show.
  Point forward(LonLat place) const;

  /// Empty for a point off the Earth.
  std::optional<LonLat> inverse(Point point) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace metcodes::grib2
