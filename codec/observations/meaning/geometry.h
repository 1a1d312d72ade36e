#pragma once

#include <cstring>
#include <optional>
#include <span>
#include <string>

#include "codec/descriptors/message.h"

namespace metcodes {

/// WGS 84 degrees. Both are kMissing where there is no position.
struct Point {
  double longitude = kMissing, latitude = kMissing;

  bool exists() const { return latitude == latitude; }
};

/// A line or polygon, or several: an outline is cut where it crosses the antimeridian.
struct Outline {
  std::string wkb;  ///< little-endian
  Point south_west, north_east;
};

inline constexpr std::size_t kPointWkbSize = 21;

/// Writes the kPointWkbSize bytes of a point in little-endian well-known binary.
inline void write_point_wkb(Point point, void* out) {
  constexpr char kHeading[8] = {1, 1, 0, 0, 0};  // the byte order and the type; padded, to make it one store
  std::memcpy(out, kHeading, sizeof kHeading);
  std::memcpy(static_cast<char*>(out) + kPointWkbSize - sizeof point, &point, sizeof point);
}

/// The line through the vertices or, if `closed`, the area inside them. Each edge takes the short way round the
/// Earth. Empty if there are fewer than two distinct vertices; an area of only two is a line.
std::optional<Outline> make_outline(std::span<const Point> vertices, bool closed);

}  // namespace metcodes
