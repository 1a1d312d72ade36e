#pragma once

#include <string>
#include <string_view>

#include "tables/definitions.h"

namespace metcodes::tables {

/// Reads Table B, Table D or the code and flag tables, of BUFR or CREX, in the CSV layout of WMO's releases.
/// The header row says which it is. Returns false for any other file. `text` comes from plain_text.
bool read_wmo_csv(const std::string& path, std::string_view text, Definitions& into);

}  // namespace metcodes::tables
