#pragma once

#include <gdal_priv.h>

#include <memory>

#include "codec/grib2/field_reader.h"
#include "codec/grib2/inventory.h"
#include "driver/gdal_compat.h"
#include "driver/raster/legend.h"
#include "driver/raster/mask_band.h"
#include "driver/raster/options.h"
#include "driver/raster/view.h"

namespace metcodes::driver {

class RasterDataset;

/// One field.
class RasterBand final : public GDALRasterBand {
 public:
  RasterBand(RasterDataset& dataset, const grib2::Raster& raster, GDALDataType type, const RasterOptions& options);

  double GetNoDataValue(int* has_one) override;
  const char* GetUnitType() override { return unit_.c_str(); }
  GDALRasterBand* GetMaskBand() override;
  int GetMaskFlags() override;
  GDALColorInterp GetColorInterpretation() override;
  GDALColorTable* GetColorTable() override;
  char** GetCategoryNames() override;
  GDALRasterAttributeTable* GetDefaultRAT() override;
#if !METCODES_STATISTICS_USE_MASK
  CPLErr ComputeStatistics(int roughly, double* least, double* most, double* mean, double* deviation,
                           GDALProgressFunc progress, void* progress_data) override;
  CPLErr ComputeRasterMinMax(int roughly, double* extremes) override;
  CPLErr GetHistogram(double least, double most, int buckets, GUIntBig* counts, int with_outliers, int roughly,
                      GDALProgressFunc progress, void* progress_data) override;
#endif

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

  /// With a `view` of the window, only its pixels.
  CPLErr read(const grib2::Window& window, const Target& target, const View* view = nullptr);
  template <typename Value>
  void read_view(grib2::FieldReader& reader, const View& view, const Target& target);
  template <typename Value>
  void read_as(grib2::FieldReader& reader, const grib2::Window& window, const Target& target);
  Legend* legend();
  MaskBand* mask();  ///< null if its producer has no numbers for "no value"

  RasterDataset& dataset_;
  const grib2::Raster& raster_;
  bool is_celsius_, has_colours_;
  std::string unit_;
  std::unique_ptr<Legend> legend_;
  std::unique_ptr<MaskBand> mask_;
};

}  // namespace metcodes::driver
