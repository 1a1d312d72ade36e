// The GRIB2 driver's open options.
#pragma once

#include <cpl_port.h>

#include "codec/grib2/grid.h"

namespace metcodes::driver {

extern const char* const kRasterOptionList;

struct RasterOptions {
  grib2::GridOptions grid;
  bool categories = true;
  bool strict = false;
  bool celsius = false;  ///< the configuration option GRIB_NORMALIZE_UNITS
};

/// Throws for a value that an option does not have: a mistyped one must not give another place in silence.
RasterOptions read_raster_options(CSLConstList open_options);

}  // namespace metcodes::driver
