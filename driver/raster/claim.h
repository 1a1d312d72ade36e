// Which files the GRIB2 driver takes. It is asked before GDAL's own GRIB driver, whose users must not notice it.
#pragma once

#include <gdal_priv.h>

#include <memory>

#include "driver/source/vsi_source.h"

namespace metcodes::driver {

inline constexpr const char* kRasterDriverName = "GRIB2";

bool has_raster_prefix(const char* name);

enum class RasterClaim {
  no,
  yes,
  for_want_of_grib  ///< a model file that GDAL's GRIB driver would get, were it installed
};

/// Leaves the file in `source` if it had to be opened. Throws only when the file is GRIB2: if it can't be read, or for
/// a GRIB2_CLAIM that has no meaning.
RasterClaim claim_raster(GDALOpenInfo& info, std::shared_ptr<VsiSource>& source);

/// Moves the drivers from `first` on, which are ours, ahead of GDAL's GRIB driver. That one takes any file with the
/// word GRIB in its head, and is registered before us where it is a plugin too, or where a program loads us late.
void go_ahead_of_grib_driver(int first);

}  // namespace metcodes::driver
