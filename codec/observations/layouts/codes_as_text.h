// CODES=TEXT.
#pragma once

#include "codec/observations/layouts/layout.h"

namespace metcodes {

/// Turns the figures in the columns that have code tables into texts.
void spell_out_codes(std::span<const Column> columns, Batch& batch);

}  // namespace metcodes
