#pragma once

#include <gdal_priv.h>
#include <ogr_spatialref.h>

#include <memory>
#include <string>
#include <vector>

#include "driver/gdal_compat.h"
#include "driver/raster/options.h"
#include "driver/raster/reader_cache.h"

namespace metcodes::driver {

/// A file that is being opened, and how.
struct RasterFile {
  std::string name;  ///< as the caller gave it
  std::string path;
  std::shared_ptr<ByteSource> source;
  RasterOptions options;
  Limits limits;
};

/// The narrowest type that holds the field's values.
GDALDataType type_of(const grib2::Raster& raster, const RasterOptions& options);

/// The fields on one grid or, for a file of several grids, only the list of them.
/// It is no GDALPamDataset, which would write statistics beside the input.
class RasterDataset final : public PlacedDataset {
 public:
  /// One call of add_bands or list_grids follows.
  explicit RasterDataset(const RasterFile& file);

  /// Each raster has its type in `types`. Throws if they are too many.
  void add_bands(std::vector<grib2::Raster> rasters, const std::vector<GDALDataType>& types);
  void list_grids(const std::vector<std::vector<grib2::Raster>>& grids);
  void look_for_overviews() { oOvManager.Initialize(this, path().c_str()); }

  std::optional<GeoTransform> geo_transform() const override;
  const OGRSpatialReference* GetSpatialRef() const override;
  char** GetFileList() override;

  const std::string& path() const { return file_.path; }
  const std::vector<grib2::Raster>& rasters() const { return rasters_; }
  const grib2::Placement* placement() const;  ///< null if it has no place
  ReaderCache& readers() { return readers_; }

 private:
  void describe_grid();

  RasterFile file_;
  std::vector<grib2::Raster> rasters_;
  ReaderCache readers_;
  mutable OGRSpatialReference crs_;  // made on first use: it costs more than the rest of opening
};

}  // namespace metcodes::driver
