// Code figures and flag bits in words.
#pragma once

#include <string>

#include "tables/entries.h"

namespace metcodes {

/// What a code figure means, or the meanings of the flags that are set, joined by "; ". Without a meaning, a figure
/// is its digits and a flag is "bit n"; no flag at all is "none".
std::string meaning_of(const tables::CodeTable& table, std::int64_t figure);

}  // namespace metcodes
