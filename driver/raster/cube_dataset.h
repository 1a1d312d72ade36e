// A GRIB2 file in GDAL's multidimensional model.
#pragma once

#include <gdal_priv.h>

#include <memory>
#include <vector>

#include "driver/raster/dataset.h"

namespace metcodes::driver {

/// An array for each parameter: in the root group or, if there are several grids, in a group for each.
std::unique_ptr<GDALDataset> make_cube_dataset(const RasterFile& file, std::vector<std::vector<grib2::Raster>> grids);

}  // namespace metcodes::driver
