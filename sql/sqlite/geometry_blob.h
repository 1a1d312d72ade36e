// The values of a GeoPackage's geometry column: a header, perhaps an envelope, then well-known binary.
#pragma once

#include <string>

#include "sql/archive/box.h"

namespace metcodes::sql::sqlite {

/// Replaces `blob` by that of a geometry in WGS 84 with these bounds.
void write_geometry_blob(std::string_view wkb, const Box& box, std::string& blob);

/// Empty if the blob is too short to be a geometry.
std::string_view wkb_of_blob(std::string_view blob);

}  // namespace metcodes::sql::sqlite
