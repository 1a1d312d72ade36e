#pragma once

#include <gdal_priv.h>
#include <gdal_rat.h>

namespace metcodes::driver {

/// The names and colours of the classes of code table 4.`code_table`.
struct Legend {
  explicit Legend(int code_table);

  CPLStringList names;
  GDALColorTable colours;
  GDALDefaultRasterAttributeTable attributes;
};

}  // namespace metcodes::driver
