#pragma once

namespace metcodes::driver {

/// Adds the GRIB2 driver to GDAL, unless it is there.
void register_grib2_driver();

}  // namespace metcodes::driver
