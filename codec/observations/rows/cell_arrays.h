// A column of cells as the plain arrays that Arrow has, with the best vector instructions of the processor.
#pragma once

#include "codec/observations/rows/batch.h"

namespace metcodes {

/// Sets a bit for each cell that is not null, from the lowest bit of `bits` on, and returns how many are null.
/// It writes (cells.size() + 7) / 8 bytes.
std::size_t mark_present(std::span<const Cell> cells, std::uint8_t* bits);

/// Cell::integer of each, and 0 for a null.
void write_integers(std::span<const Cell> cells, std::int32_t* out);
void write_integers(std::span<const Cell> cells, std::int64_t* out);

}  // namespace metcodes
