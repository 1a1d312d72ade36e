// CODES=TEXT.
#pragma once

#include <string>

#include "codec/observations/layouts/layout.h"

namespace metcodes {

/// What a code figure means, or the meanings of the flags that are set, joined by "; ". Without a meaning, a figure
/// is its digits and a flag is "bit n"; no flag at all is "none".
std::string meaning_of(const tables::CodeTable& table, std::int64_t figure);

/// Turns the figures in the columns that have code tables into texts.
void spell_out_codes(std::span<const Column> columns, Batch& batch);

}  // namespace metcodes
