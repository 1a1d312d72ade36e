// The calls that differ between GDAL releases. Only the branches for 3.6 have been compiled and tested.
#pragma once

#include <gdal_priv.h>
#include <gdal_version.h>
#include <ogr_feature.h>

#include <array>
#include <optional>
#include <type_traits>

namespace metcodes::driver {

/// Whether the caller named `driver`, as `-if` does.
inline bool is_asked_for(const GDALOpenInfo& info, const char* driver) {
  return CSLFindString(info.papszAllowedDrivers, driver) >= 0;
}

/// Whether GDAL's own GRIB driver reads CCSDS packing (template 5.42).
inline constexpr bool kGribDriverReadsCcsds = GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0);

/// A raster dataset whose subclass says where it lies in one way for every release.
class PlacedDataset : public GDALDataset {
 public:
  using GeoTransform = std::array<double, 6>;
  virtual std::optional<GeoTransform> geo_transform() const = 0;

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 12, 0)
  CPLErr GetGeoTransform(GDALGeoTransform& out) const final {
#else
  CPLErr GetGeoTransform(double* out) final {
#endif
    const auto terms = geo_transform();
    if (!terms) return GDALDataset::GetGeoTransform(out);
    for (int i = 0; i < static_cast<int>(terms->size()); ++i) out[i] = (*terms)[i];
    return CE_None;
  }
};

/// Whether a driver can tell GDAL which part of a subdataset's name is the path.
#define METCODES_HAS_SUBDATASET_INFO (GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0))

/// What OGRLayer::SetIgnoredFields takes.
using IgnoredFieldList =
    std::conditional_t<(GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)), CSLConstList, const char**>;

/// What OGRGeomFieldDefn::GetSpatialRef returns.
using SpatialReferencePointer = decltype(std::declval<const OGRGeomFieldDefn&>().GetSpatialRef());

}  // namespace metcodes::driver
