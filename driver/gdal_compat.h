// The calls that differ between GDAL releases. Only the branches for 3.6 have been compiled and tested.
#pragma once

#include <gdal_priv.h>
#include <gdal_version.h>

namespace metcodes::driver {

/// Whether the caller named `driver`, as `-if` does.
inline bool is_asked_for(const GDALOpenInfo& info, const char* driver) {
  return CSLFindString(info.papszAllowedDrivers, driver) >= 0;
}

}  // namespace metcodes::driver
