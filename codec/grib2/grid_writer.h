// Section 3 from a raster's place.
#pragma once

#include "codec/grib2/grid.h"

namespace metcodes::grib2 {

struct GridRequest {
  int width = 0, height = 0;
  Placement placement;            ///< in metres or degrees, whatever units its PROJ string names
  double major = 0, minor = 0;    ///< the Earth's axes, unless the PROJ string has its own
  double datum_shift = 0;         ///< in metres: how far its longitudes and latitudes are from WGS 84's
  bool grid_components = false;   ///< whether vectors are along the grid's axes, not east and north
  bool counts_from_zero = false;  ///< whether a space view is for a reader that counts its pixels so
};

struct WrittenGrid {
  Section section;
  bool northward = false;  ///< whether its rows are stored from the south; each runs from the west
  bool is_turned = false;  ///< whether its axes may point elsewhere than east and north
  std::vector<std::string> warnings;
};

/// Reads back what it writes, and throws DecodeError if a pixel would be half its size out of place, or if no template
/// has the projection.
WrittenGrid write_grid(const GridRequest& request);

}  // namespace metcodes::grib2
