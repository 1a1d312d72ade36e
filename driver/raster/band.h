#pragma once

#include <gdal_priv.h>

#include <memory>

#include "codec/grib2/field_reader.h"
#include "codec/grib2/inventory.h"
#include "driver/raster/legend.h"

namespace metcodes::driver {

class RasterDataset;

/// One field.
class RasterBand final : public GDALRasterBand {
 public:
  RasterBand(RasterDataset& dataset, const grib2::Raster& raster, GDALDataType type, bool wants_celsius);

  double GetNoDataValue(int* has_one) override;
  const char* GetUnitType() override { return unit_.c_str(); }
  GDALColorInterp GetColorInterpretation() override;
  GDALColorTable* GetColorTable() override;
  char** GetCategoryNames() override;
  GDALRasterAttributeTable* GetDefaultRAT() override;

 protected:
  CPLErr IReadBlock(int block_x, int block_y, void* out) override;
  CPLErr IRasterIO(GDALRWFlag direction, int column, int row, int width, int height, void* out, int out_width,
                   int out_height, GDALDataType out_type, GSpacing pixel_spacing, GSpacing line_spacing,
                   GDALRasterIOExtraArg* extra) override;

 private:
  /// A caller's buffer, with its spacings in bytes.
  struct Target {
    void* data;
    GDALDataType type;
    GSpacing pixel_spacing, line_spacing;
  };

  CPLErr read(const grib2::Window& window, const Target& target);
  template <typename Value>
  void read_as(grib2::FieldReader& reader, const grib2::Window& window, const Target& target);
  Legend* legend();

  RasterDataset& dataset_;
  const grib2::Raster& raster_;
  bool is_celsius_;
  std::string unit_;
  std::unique_ptr<Legend> legend_;
};

}  // namespace metcodes::driver
