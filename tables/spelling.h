// How keys, names and units are spelt. bufr/spelling.py does the same for the compiled-in tables.
#pragma once

#include <string>
#include <string_view>

#include "tables/entries.h"

namespace metcodes::tables {

ElementKind element_kind(std::string_view unit);

/// Empty for pure numbers, codes, flags and text.
std::string unit_name(std::string_view unit);

/// "airTemperatureAt2M" becomes "air_temperature_at_2m".
std::string element_key(std::string_view key);

/// The key of an element that has only a name: "Wind speed (see Note 1)" becomes "wind_speed".
std::string key_from_name(std::string_view name);

/// A name in capitals becomes a sentence, with its acronyms kept.
std::string sentence(std::string_view name);

}  // namespace metcodes::tables
