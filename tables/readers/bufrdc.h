// Tables in the text layout of ECMWF's BUFRDC, which wreport also uses. Each `text` comes from plain_text.
#pragma once

#include <string>
#include <string_view>

#include "tables/definitions.h"

namespace metcodes::tables {

/// B*.txt
void read_bufrdc_elements(const std::string& path, std::string_view text, Definitions& into);

/// D*.txt
void read_bufrdc_sequences(const std::string& path, std::string_view text, Definitions& into);

/// C*.txt
void read_bufrdc_code_tables(const std::string& path, std::string_view text, Definitions& into);

/// Whether the first entry begins with a descriptor, as in all three.
bool looks_like_bufrdc(std::string_view text);

}  // namespace metcodes::tables
