#include "driver/raster/band.h"

#include <limits>

#include "driver/guard.h"
#include "driver/raster/band_metadata.h"
#include "driver/raster/dataset.h"
#include "driver/settings.h"

namespace metcodes::driver {
namespace {

// The most values in a block, or in a piece that is converted for the caller.
constexpr int kPiece = 1 << 16;

}  // namespace

RasterBand::RasterBand(RasterDataset& dataset, const grib2::Raster& raster, GDALDataType type,
                       const RasterOptions& options)
    : dataset_(dataset),
      raster_(raster),
      is_celsius_(options.celsius && raster.product.has_celsius),
      has_colours_(options.categories && raster.is_coded()) {
  const grib2::Layout& layout = raster.grid->layout;
  eDataType = type;
  nBlockXSize = std::min(layout.width, kPiece);
  nBlockYSize = layout.scanning.by_column() ? std::min(layout.height, kPiece / nBlockXSize) : 1;
  const std::string unit = is_celsius_ ? "C" : raster.product.unit;
  if (raster.product.code_table == 0) unit_ = unit;
  SetMetadata(band_metadata(raster, unit).List());
}

double RasterBand::GetNoDataValue(int* has_one) {
  if (has_one != nullptr) *has_one = TRUE;
  return eDataType == GDT_Byte ? grib2::kMissingFigure : std::numeric_limits<double>::quiet_NaN();
}

MaskBand* RasterBand::mask() {
  return guarded<MaskBand*>(dataset_.path(), nullptr, [&] {
    if (std::vector<double> values = no_data_values(raster_); !mask_ && !values.empty())
      mask_ = std::make_unique<MaskBand>(*this, std::move(values));
    return mask_.get();
  });
}

GDALRasterBand* RasterBand::GetMaskBand() { return mask() != nullptr ? mask() : GDALRasterBand::GetMaskBand(); }

int RasterBand::GetMaskFlags() {
  if (mask() == nullptr) return GDALRasterBand::GetMaskFlags();
  return dataset_.GetRasterCount() == 1 ? GMF_PER_DATASET : 0;
}

#if !METCODES_STATISTICS_USE_MASK
CPLErr RasterBand::ComputeStatistics(int roughly, double* least, double* most, double* mean, double* deviation,
                                     GDALProgressFunc progress, void* progress_data) {
  GDALRasterBand& values = mask() != nullptr ? mask_->true_values() : *this;
  const CPLErr status =
      values.GDALRasterBand::ComputeStatistics(roughly, least, most, mean, deviation, progress, progress_data);
  if (&values != this) {
    for (const char* key : {"STATISTICS_MINIMUM", "STATISTICS_MAXIMUM", "STATISTICS_MEAN", "STATISTICS_STDDEV",
                            "STATISTICS_VALID_PERCENT", "STATISTICS_APPROXIMATE"})
      SetMetadataItem(key, values.GetMetadataItem(key));
  }
  return status;
}

CPLErr RasterBand::ComputeRasterMinMax(int roughly, double* extremes) {
  return (mask() != nullptr ? mask_->true_values() : *this).GDALRasterBand::ComputeRasterMinMax(roughly, extremes);
}

CPLErr RasterBand::GetHistogram(double least, double most, int buckets, GUIntBig* counts, int with_outliers,
                                int roughly, GDALProgressFunc progress, void* progress_data) {
  return (mask() != nullptr ? mask_->true_values() : *this)
      .GDALRasterBand::GetHistogram(least, most, buckets, counts, with_outliers, roughly, progress, progress_data);
}
#endif

Legend* RasterBand::legend() {
  if (raster_.product.code_table == 0) return nullptr;
  return guarded<Legend*>(dataset_.path(), nullptr, [&] {
    if (!legend_) legend_ = std::make_unique<Legend>(raster_.product.code_table);
    return legend_.get();
  });
}

GDALColorInterp RasterBand::GetColorInterpretation() { return has_colours_ ? GCI_PaletteIndex : GCI_Undefined; }

GDALColorTable* RasterBand::GetColorTable() {
  return has_colours_ && legend() != nullptr ? &legend_->colours : nullptr;
}

char** RasterBand::GetCategoryNames() { return legend() != nullptr ? legend_->names.List() : nullptr; }

GDALRasterAttributeTable* RasterBand::GetDefaultRAT() { return legend() != nullptr ? &legend_->attributes : nullptr; }

CPLErr RasterBand::IReadBlock(int block_x, int block_y, void* out) {
  grib2::Window window{block_x * nBlockXSize, block_y * nBlockYSize};
  GetActualBlockSize(block_x, block_y, &window.width, &window.height);
  const GSpacing size = GDALGetDataTypeSizeBytes(eDataType);
  return read(window, {out, eDataType, size, size * nBlockXSize});
}

CPLErr RasterBand::IRasterIO(GDALRWFlag direction, int column, int row, int width, int height, void* out, int out_width,
                             int out_height, GDALDataType out_type, GSpacing pixel_spacing, GSpacing line_spacing,
                             GDALRasterIOExtraArg* extra) {
  const bool is_fractional =
      extra->bFloatingPointWindowValidity != 0 &&
      (extra->dfXOff != column || extra->dfYOff != row || extra->dfXSize != width || extra->dfYSize != height);
  const bool is_resampled = width != out_width || height != out_height || is_fractional;
  // An enlarged window, or one across columns that are stored whole, is better served by GDAL's blocks.
  const bool is_view = is_resampled && extra->eResampleAlg == GRIORA_NearestNeighbour && out_width <= width &&
                       out_height <= height && !raster_.grid->layout.scanning.by_column() && GetOverviewCount() == 0;
  if (direction != GF_Read || (is_resampled && !is_view) || std::abs(pixel_spacing) > INT_MAX)
    return GDALRasterBand::IRasterIO(direction, column, row, width, height, out, out_width, out_height, out_type,
                                     pixel_spacing, line_spacing, extra);
  const grib2::Window window{column, row, width, height};
  const Target target{out, out_type, pixel_spacing, line_spacing};
  const CPLErr status = guarded(dataset_.path(), CE_Failure, [&] {
    if (!is_view) return read(window, target);
    const View view = nearest_view(window, *extra, out_width, out_height, raster_.grid->layout);
    return read(view.bounds(), target, &view);
  });
  if (out_width == nRasterXSize && out_height == nRasterYSize)
    dataset_.readers().forget(nBand - 1);  // the caller has it all
  if (status == CE_None && extra->pfnProgress != nullptr && extra->pfnProgress(1, "", extra->pProgressData) == 0)
    return CE_Failure;
  return status;
}

CPLErr RasterBand::read(const grib2::Window& window, const Target& target, const View* view) {
  return guarded(dataset_.path(), CE_Failure, [&] {
    try {
      grib2::FieldReader& reader = dataset_.readers().get(nBand - 1, window, configured_threads());
      const auto read_in = [&]<typename Value>(Value) {
        view != nullptr ? read_view<Value>(reader, *view, target) : read_as<Value>(reader, window, target);
      };
      if (eDataType == GDT_Byte)
        read_in(std::uint8_t{});
      else if (eDataType == GDT_Float32)
        read_in(float{});
      else
        read_in(double{});
    } catch (const DecodeError& error) {
      fail(raster_.where, ": ", error.what());
    }
    return CE_None;
  });
}

template <typename Value>
void RasterBand::read_view(grib2::FieldReader& reader, const View& view, const Target& target) {
  constexpr GSpacing kSize = sizeof(Value);
  const grib2::Window bounds = view.bounds();
  std::vector<Value> line(bounds.width), picked(view.columns.size());
  for (std::size_t i = 0; i < view.rows.size(); ++i) {
    const std::size_t y = raster_.grid->layout.scanning.northward() ? view.rows.size() - 1 - i : i;  // as it is stored
    read_as<Value>(reader, {bounds.column, view.rows[y], bounds.width, 1}, {line.data(), eDataType, kSize, 0});
    std::transform(view.columns.begin(), view.columns.end(), picked.begin(),
                   [from = line.data(), first = bounds.column](int column) { return from[column - first]; });
    GDALCopyWords(picked.data(), eDataType, kSize,
                  static_cast<GByte*>(target.data) + static_cast<GSpacing>(y) * target.line_spacing, target.type,
                  static_cast<int>(target.pixel_spacing), static_cast<int>(picked.size()));
  }
}

template <typename Value>
void RasterBand::read_as(grib2::FieldReader& reader, const grib2::Window& window, const Target& target) {
  constexpr GSpacing kSize = sizeof(Value);
  const bool is_aligned =
      reinterpret_cast<std::uintptr_t>(target.data) % kSize == 0 && target.line_spacing % kSize == 0;
  if (target.type == eDataType && target.pixel_spacing == kSize && is_aligned && !is_celsius_)
    return reader.read(window, static_cast<Value*>(target.data), target.line_spacing / kSize);

  const int width = std::min(window.width, kPiece), height = std::min(window.height, kPiece / width);
  std::vector<Value> values(static_cast<std::size_t>(width) * height);
  std::vector<double> kelvin(is_celsius_ ? values.size() : 0);
  for (std::int64_t y = 0; y < window.height; y += height) {
    for (std::int64_t x = 0; x < window.width; x += width) {
      const grib2::Window piece{static_cast<int>(window.column + x), static_cast<int>(window.row + y),
                                std::min<int>(width, window.width - x), std::min<int>(height, window.height - y)};
      if (is_celsius_) {
        reader.read(piece, kelvin.data(), width);
        std::transform(kelvin.begin(), kelvin.end(), values.begin(),
                       [](double k) { return static_cast<Value>(k - 273.15); });
      } else {
        reader.read(piece, values.data(), width);
      }
      auto* const corner = static_cast<GByte*>(target.data) + y * target.line_spacing + x * target.pixel_spacing;
      for (int line = 0; line < piece.height; ++line)
        GDALCopyWords(values.data() + line * width, eDataType, kSize, corner + line * target.line_spacing, target.type,
                      static_cast<int>(target.pixel_spacing), piece.width);
    }
  }
}

}  // namespace metcodes::driver
