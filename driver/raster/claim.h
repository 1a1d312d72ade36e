// Which files the GRIB2 driver takes. A plugin is asked before GDAL's own GRIB driver, whose users must not notice it.
#pragma once

#include <gdal_priv.h>

namespace metcodes::driver {

inline constexpr const char* kRasterDriverName = "GRIB2";

bool has_raster_prefix(const char* name);

/// Throws only for a GRIB2_CLAIM that has no meaning, and only when the file is GRIB2.
bool claims(GDALOpenInfo& info);

}  // namespace metcodes::driver
