#pragma once

#include <gdal_priv.h>

#include <memory>

#include "codec/grib2/cube.h"
#include "driver/raster/dataset.h"

namespace metcodes::driver {

/// What the arrays on one grid share. Any of them may outlive its dataset.
struct CubeGrid {
  std::unique_ptr<RasterDataset> fields;
  std::shared_ptr<GDALGroup> coordinates;  ///< in memory; it owns the dimensions' variables
  std::shared_ptr<GDALGroup> attributes;   ///< in memory, with a group for each array
};

/// One parameter as an array. Its last two dimensions are the rows and the columns of its fields.
class CubeArray final : public GDALMDArray {
 public:
  using Dimensions = std::vector<std::shared_ptr<GDALDimension>>;

  static std::shared_ptr<CubeArray> create(const std::string& group, const std::string& name,
                                           std::shared_ptr<CubeGrid> grid, grib2::Cube cube, Dimensions dimensions);

  bool IsWritable() const override { return false; }
  const std::string& GetFilename() const override { return grid_->fields->path(); }
  const Dimensions& GetDimensions() const override { return dimensions_; }
  const GDALExtendedDataType& GetDataType() const override { return type_; }
  const std::string& GetUnit() const override { return unit_; }
  const void* GetRawNoDataValue() const override { return &no_data_; }
  std::shared_ptr<OGRSpatialReference> GetSpatialRef() const override;
  std::vector<GUInt64> GetBlockSize() const override;
  std::vector<std::shared_ptr<GDALAttribute>> GetAttributes(CSLConstList options) const override;

 protected:
  bool IRead(const GUInt64* start, const std::size_t* count, const GInt64* step, const GPtrDiff_t* stride,
             const GDALExtendedDataType& out_type, void* out) const override;

 private:
  /// What a request asks of one dimension. The spacing is that of the caller's buffer, in bytes.
  struct Span {
    GInt64 start, count, step, spacing;
  };

  CubeArray(const std::string& group, const std::string& name, std::shared_ptr<CubeGrid> grid, grib2::Cube cube,
            Dimensions dimensions);

  GDALRasterBand& band(std::size_t raster) const { return *grid_->fields->GetRasterBand(static_cast<int>(raster) + 1); }
  GDALRasterBand& first_band() const { return band(cube_.cells.begin()->second); }
  void describe();
  bool read(const std::vector<Span>& spans, std::vector<std::size_t>& cell, GDALDataType type, GByte* out) const;
  bool read_field(GDALRasterBand* field, Span rows, Span columns, GDALDataType type, GByte* out) const;

  std::shared_ptr<CubeGrid> grid_;
  grib2::Cube cube_;
  Dimensions dimensions_;
  GDALExtendedDataType type_;
  std::string unit_;
  double no_data_ = 0;  ///< room for one value of its type
  std::shared_ptr<GDALGroup> attributes_;
};

/// Gives a group or an array in memory an attribute. Throws if GDAL refuses.
void set_attribute(GDALIHasAttribute& owner, const std::string& name, const std::string& text);

}  // namespace metcodes::driver
