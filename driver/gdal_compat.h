// The calls that differ between GDAL releases. Only the branches for 3.6 have been compiled and tested.
#pragma once

#include <gdal_priv.h>
#include <gdal_version.h>
#include <ogr_feature.h>

#include <type_traits>

namespace metcodes::driver {

/// Whether the caller named `driver`, as `-if` does.
inline bool is_asked_for(const GDALOpenInfo& info, const char* driver) {
  return CSLFindString(info.papszAllowedDrivers, driver) >= 0;
}

/// Whether GDAL's own GRIB driver reads CCSDS packing (template 5.42).
inline constexpr bool kGribDriverReadsCcsds = GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0);

/// What OGRLayer::SetIgnoredFields takes.
using IgnoredFieldList =
    std::conditional_t<(GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)), CSLConstList, const char**>;

/// What OGRGeomFieldDefn::GetSpatialRef returns.
using SpatialReferencePointer = decltype(std::declval<const OGRGeomFieldDefn&>().GetSpatialRef());

}  // namespace metcodes::driver
