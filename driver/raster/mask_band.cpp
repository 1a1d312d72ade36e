#include "driver/raster/mask_band.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace metcodes::driver {

TrueValues::TrueValues(GDALRasterBand& band, std::vector<double> no_data) : band_(band), no_data_(std::move(no_data)) {
  eDataType = GDT_Float64;
  nRasterXSize = band.GetXSize();
  nRasterYSize = band.GetYSize();
  band.GetBlockSize(&nBlockXSize, &nBlockYSize);
}

CPLErr TrueValues::IReadBlock(int block_x, int block_y, void* out) {
  int width = 0, height = 0;
  GetActualBlockSize(block_x, block_y, &width, &height);
  const std::span values(static_cast<double*>(out), static_cast<std::size_t>(nBlockXSize) * nBlockYSize);
  std::fill(values.begin(), values.end(), 0);
  const CPLErr status = band_.RasterIO(GF_Read, block_x * nBlockXSize, block_y * nBlockYSize, width, height, out, width,
                                       height, GDT_Float64, 0, GSpacing{sizeof(double)} * nBlockXSize, nullptr);
  constexpr double kLastDigits = 1e-7;  // which decimal scaling may change
  for (const double number : no_data_)
    std::replace_if(
        values.begin(), values.end(),
        [&](double value) { return std::abs(value - number) <= kLastDigits * std::abs(number); }, NAN);
  return status;
}

MaskBand::MaskBand(GDALRasterBand& band, std::vector<double> no_data) : values_(band, std::move(no_data)) {
  eDataType = GDT_Byte;
  nRasterXSize = band.GetXSize();
  nRasterYSize = band.GetYSize();
  band.GetBlockSize(&nBlockXSize, &nBlockYSize);
  block_.resize(static_cast<std::size_t>(nBlockXSize) * nBlockYSize);
}

CPLErr MaskBand::IReadBlock(int block_x, int block_y, void* out) {
  const CPLErr status = values_.IReadBlock(block_x, block_y, block_.data());
  std::transform(block_.begin(), block_.end(), static_cast<GByte*>(out),
                 [](double value) { return std::isnan(value) ? 0 : 255; });
  return status;
}

}  // namespace metcodes::driver
