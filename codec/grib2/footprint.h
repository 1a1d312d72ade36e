#pragma once

#include <vector>

namespace metcodes::grib2 {

struct Placement;

struct LonLat {
  double longitude = 0, latitude = 0;
};

/// The part of the Earth that a raster covers, as polygons without holes in WGS 84. Each is one closed ring,
/// anticlockwise, within -180 to 180: a raster across the antimeridian has two.
using Footprint = std::vector<std::vector<LonLat>>;

/// Empty if no part of the raster is on the Earth.
Footprint footprint(const Placement& placement, int width, int height);

}  // namespace metcodes::grib2
