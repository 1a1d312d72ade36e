#pragma once

#include <cstdint>
#include <span>

#include "codec/io/bytes.h"

namespace metcodes {

/// A field becomes (field + base) * multiplier / divisor.
struct Scaling {
  double base = 0, multiplier = 1, divisor = 1;
  bool all_ones_is_missing = true;  ///< and so becomes NaN
};

/// Fills `out` from consecutive fields of `width` (1 to 64) bits from bit `position`, with the best vector
/// instructions of the processor that it runs on.
void unpack_numbers(Bytes bytes, std::uint64_t position, unsigned width, const Scaling& scaling, std::span<double> out);

/// The same, one value at a time: the reference for the vector kernel.
void unpack_numbers_scalar(Bytes bytes, std::uint64_t position, unsigned width, const Scaling& scaling,
                           std::span<double> out);

}  // namespace metcodes
