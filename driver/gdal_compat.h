// The calls that differ between GDAL releases. Only the branches for 3.6 have been compiled and tested.
#pragma once

#include <gdal_priv.h>
#include <gdal_version.h>

namespace metcodes::driver {

/// Whether the caller named `driver`, as `-if` does.
inline bool is_asked_for(const GDALOpenInfo& info, const char* driver) {
  return CSLFindString(info.papszAllowedDrivers, driver) >= 0;
}

/// Whether GDAL's own GRIB driver reads CCSDS packing (template 5.42).
inline constexpr bool kGribDriverReadsCcsds = GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0);

}  // namespace metcodes::driver
