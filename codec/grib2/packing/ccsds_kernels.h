// The vector loops of the CCSDS decoder, built for each kind of processor and chosen at run time.
#pragma once

#include <cstdint>
#include <span>

#include "codec/io/bytes.h"

namespace metcodes::grib2 {

/// Reads blocks of split samples from bit `position` on, and moves that. Returns how many numbers it gave. It stops
/// before a block of another kind, one that is unusual, and one that is near the end of `stream` or past that of `out`.
std::size_t read_split_blocks(Bytes stream, std::uint64_t& position, unsigned option_width, std::size_t block_size,
                              std::span<std::uint32_t> out);

/// The bitwise or of the numbers.
std::uint32_t bits_in_any(std::span<const std::uint32_t> numbers);

/// Turns a reference sample and the mapped prediction errors after it into samples. None is above `largest`, which is
/// all ones.
void undo_prediction(std::uint32_t largest, std::span<std::uint32_t> interval);

}  // namespace metcodes::grib2
