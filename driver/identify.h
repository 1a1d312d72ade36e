// The cheap look at a file that all the drivers share.
#pragma once

#include <gdal_priv.h>

#include <optional>
#include <string_view>

#include "codec/io/signature.h"

namespace metcodes::driver {

/// Whether the file is compressed or a ZIP file. What follows then speaks of what it holds.
bool is_packed(const GDALOpenInfo& info);

/// The code of the first message that starts in the file's first 16 KiB. Leaves `info` as it was.
std::optional<Code> first_code(GDALOpenInfo& info);

/// Whether those 16 KiB are METARs or TAFs, and not other text that quotes some.
bool starts_with_reports(const GDALOpenInfo& info);

/// Whether the file's extension is one of the space-separated `extensions`, in any letter case, and its head
/// is not that of some other format. The extension of a packed file may be its last but one.
bool is_named_as(const GDALOpenInfo& info, std::string_view extensions);

}  // namespace metcodes::driver
