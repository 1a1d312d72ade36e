#pragma once

#include <cpl_string.h>

#include <string>

#include "codec/grib2/inventory.h"

namespace metcodes::driver {

/// The keys of GDAL's GRIB driver, with their meaning, and our own.
CPLStringList band_metadata(const grib2::Raster& raster, const std::string& unit);

/// The numbers that the field's producer stores in place of a value.
std::vector<double> no_data_values(const grib2::Raster& raster);

}  // namespace metcodes::driver
