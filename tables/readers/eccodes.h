// Tables in ecCodes' layout. Each `text` comes from plain_text.
#pragma once

#include <string>
#include <string_view>

#include "tables/definitions.h"

namespace metcodes::tables {

/// element.table
void read_eccodes_elements(const std::string& path, std::string_view text, Definitions& into);

/// sequence.def
void read_eccodes_sequences(const std::string& path, std::string_view text, Definitions& into);

/// codetables/20003.table, whose name gives the descriptor.
void read_eccodes_code_table(const std::string& path, std::string_view text, Definitions& into);

}  // namespace metcodes::tables
