// gdal_translate to GRIB2: one message for each band.
#pragma once

#include <gdal_priv.h>

namespace metcodes::driver {

/// Throws for what can't be written, and then leaves no file.
std::unique_ptr<GDALDataset> create_copy(const char* path, GDALDataset& source, CSLConstList options,
                                         GDALProgressFunc progress, void* progress_data);

}  // namespace metcodes::driver
