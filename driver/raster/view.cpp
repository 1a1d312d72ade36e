#include "driver/raster/view.h"

#include <algorithm>

namespace metcodes::driver {
namespace {

std::vector<int> nearest(double start, double length, int count, int whole) {
  constexpr double kPastTheEdge = 1e-10;  // a centre on the edge of two pixels takes the later
  const double step = std::max(length, 0.0) / count;
  std::vector<int> pixels(count);
  for (int i = 0; i < count; ++i)
    pixels[i] = static_cast<int>(std::fmin(std::fmax((i + 0.5) * step + start + kPastTheEdge, 0), whole - 1));
  return pixels;
}

}  // namespace

View nearest_view(const grib2::Window& window, const GDALRasterIOExtraArg& extra, int width, int height,
                  const grib2::Layout& layout) {
  if (extra.bFloatingPointWindowValidity != 0)
    return {nearest(extra.dfXOff, extra.dfXSize, width, layout.width),
            nearest(extra.dfYOff, extra.dfYSize, height, layout.height)};
  return {nearest(window.column, window.width, width, layout.width),
          nearest(window.row, window.height, height, layout.height)};
}

}  // namespace metcodes::driver
