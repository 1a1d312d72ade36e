// Tables in the layout of the Canadian Meteorological Centre and its libECBUFR. Each `text` comes from plain_text.
#pragma once

#include <string>
#include <string_view>

#include "tables/definitions.h"

namespace metcodes::tables {

/// table_b_bufr: an element a line, in fixed columns.
void read_canadian_elements(const std::string& path, std::string_view text, Definitions& into);

/// table_d_bufr: a sequence and its members a line.
void read_canadian_sequences(const std::string& path, std::string_view text, Definitions& into);

}  // namespace metcodes::tables
