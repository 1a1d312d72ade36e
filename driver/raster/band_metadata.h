#pragma once

#include <cpl_string.h>

#include <string>

#include "codec/grib2/inventory.h"

namespace metcodes::driver {

/// The keys of GDAL's GRIB driver, with their meaning, and our own.
CPLStringList band_metadata(const grib2::Raster& raster, const std::string& unit);

/// "Temperature, Isobaric surface 50000 Pa".
std::string band_description(const grib2::Raster& raster);

}  // namespace metcodes::driver
