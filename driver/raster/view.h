// The pixels of a smaller picture of a window, such as a map on a screen, by nearest neighbour.
#pragma once

#include <gdal.h>

#include <vector>

#include "codec/grib2/field_reader.h"

namespace metcodes::driver {

struct View {
  std::vector<int> columns, rows;  ///< of the raster, for each of the picture; neither is empty or descends

  grib2::Window bounds() const {
    return {columns.front(), rows.front(), columns.back() - columns.front() + 1, rows.back() - rows.front() + 1};
  }
};

/// Chooses the pixels that GDAL's own RasterIO does. `extra` may give the window in fractions of pixels.
View nearest_view(const grib2::Window& window, const GDALRasterIOExtraArg& extra, int width, int height,
                  const grib2::Layout& layout);

}  // namespace metcodes::driver
