// The fixed grids on which operators of geostationary satellites deliver their images. Template 3.90 gives a pixel's
// size only as the Earth's diameter in whole pixels, and producers count to the centre in different ways, so a header
// says which of these grids it means, but not exactly where that lies.
#pragma once

#include <string_view>

#include "codec/grib2/section.h"

namespace metcodes::grib2 {

struct SatelliteSeries {
  double height;           ///< above the equator, in metres
  std::string_view earth;  ///< its part of a PROJ string
  double farthest;         ///< from Greenwich, in degrees: other series have pixels of the same size
  bool had_offset;         ///< whether its images before December 2017 lie 1.5 km off
};

struct NominalGrid {
  std::string_view name;
  const SatelliteSeries& series;
  int side;     ///< of the full disc, in pixels
  double step;  ///< in metres
  /// The pixel under the satellite, counted from 1 from the east and from the south. It has a half if the satellite
  /// is over a corner.
  double centre;
  double declared;  ///< what its operator gives as Xp and Yp

  /// From the centre of the full disc's first pixel to the satellite, in pixels, along one axis.
  double steps_to_centre(bool from_south_east) const { return from_south_east ? centre - 1 : side - centre; }
};

/// The grid that section 3 means, as a full disc or as a sector; null if it is none of them.
const NominalGrid* find_nominal_grid(const Section& section, double longitude);

/// The grid whose full disc has the section's size and centre, whatever else the section says; null if none has.
const NominalGrid* find_nominal_size(const Section& section);

/// The grid whose pixels are `step` metres wide; null if none has such.
const NominalGrid* find_nominal_step(double step);

/// From the centre of the first stored pixel to the satellite, in pixels, along an axis of `size` pixels that has
/// the given Xp and Xo, or Yp and Yo.
double nominal_steps(const NominalGrid& grid, bool from_south_east, int size, double declared, double sector);

}  // namespace metcodes::grib2
