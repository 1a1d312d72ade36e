// Where a dataset lies, in the codec's terms.
#pragma once

#include <gdal_priv.h>

#include "codec/grib2/grid_writer.h"
#include "driver/raster/writing/options.h"

namespace metcodes::driver {

struct SourceGrid {
  grib2::WrittenGrid written;
  bool flips_columns = false, flips_rows = false;  ///< from the source's order to that of storage
};

/// Throws if the dataset has no place, or one that GRIB2 can't hold.
SourceGrid source_grid(GDALDataset& dataset, const CreationOptions& options);

}  // namespace metcodes::driver
