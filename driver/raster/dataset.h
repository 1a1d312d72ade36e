#pragma once

#include <gdal_priv.h>
#include <ogr_spatialref.h>

#include <memory>
#include <string>
#include <vector>

#include "driver/gdal_compat.h"
#include "driver/raster/options.h"
#include "driver/raster/reader_cache.h"
#include "driver/vsi_source.h"

namespace metcodes::driver {

/// The fields on one grid or, for a file of several grids, only the list of them.
/// It is no GDALPamDataset, which would write statistics beside the input.
class RasterDataset final : public PlacedDataset {
 public:
  /// Throws if the file has nothing to read.
  static std::unique_ptr<RasterDataset> open(GDALOpenInfo& info);

  std::optional<GeoTransform> geo_transform() const override;
  const OGRSpatialReference* GetSpatialRef() const override;
  char** GetFileList() override;

  const std::string& path() const { return path_; }
  ReaderCache& readers() { return readers_; }

 private:
  RasterDataset(std::string path, const Limits& limits);

  void list_grids(const std::vector<std::vector<grib2::Raster>>& grids);
  void add_bands(std::vector<grib2::Raster> rasters, const RasterOptions& options);
  void describe_grid(const RasterOptions& options);
  const grib2::Placement* placement() const;

  std::string path_;
  VsiSource source_;
  std::vector<grib2::Raster> rasters_;
  ReaderCache readers_;
  mutable OGRSpatialReference crs_;  // made on first use: it costs more than the rest of opening
};

}  // namespace metcodes::driver
