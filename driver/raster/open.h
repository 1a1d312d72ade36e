#pragma once

#include <gdal_priv.h>

#include <memory>

#include "driver/source/vsi_source.h"

namespace metcodes::driver {

/// The file as bands, as a list of its grids or, if `info` asks for them, as arrays. `source` is the file if it is open
/// already, or else null. Throws if there is nothing to read.
std::unique_ptr<GDALDataset> open_rasters(GDALOpenInfo& info, std::shared_ptr<VsiSource> source);

}  // namespace metcodes::driver
