// What a band is of, and for when: from the creation options, and else from its GRIB_ metadata.
#pragma once

#include <gdal_priv.h>

#include "codec/grib2/field.h"
#include "driver/raster/writing/options.h"

namespace metcodes::driver {

/// An item of the band's metadata, or else of its dataset's.
std::optional<Setting> find_item(GDALRasterBand& band, const char* name);

/// A field with its discipline and its sections 1 and 4. Throws, naming the option, if the parameter or the time is
/// not known.
grib2::Field source_product(GDALRasterBand& band, const CreationOptions& options, std::vector<std::string>& warnings);

}  // namespace metcodes::driver
