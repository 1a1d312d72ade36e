#pragma once

#include <cstdint>
#include <span>

#include "codec/io/bytes.h"

namespace metcodes {

/// Fills `out` with consecutive fields of `width` (0 to 32) bits from bit `position`. Bits past the end read as 0.
/// Uses the best vector instructions of the processor that it runs on.
void unpack_bits(Bytes bytes, std::uint64_t position, unsigned width, std::span<std::uint32_t> out);

/// The same, one value at a time: the reference for the vector kernel.
void unpack_bits_scalar(Bytes bytes, std::uint64_t position, unsigned width, std::span<std::uint32_t> out);

}  // namespace metcodes
