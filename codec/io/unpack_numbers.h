#pragma once

#include <cstdint>
#include <limits>
#include <span>

#include "codec/io/bit_reader.h"

namespace metcodes {

/// A field becomes (field + base) * multiplier / divisor.
struct Scaling {
  double base = 0, multiplier = 1, divisor = 1;
  bool all_ones_is_missing = true;                 ///< and so becomes NaN
  std::uint64_t also_missing = ~std::uint64_t{0};  ///< another field that does, if that does

  double number(std::uint64_t field, unsigned width) const {
    if (all_ones_is_missing && (field == all_ones(width) || field == also_missing))
      return std::numeric_limits<double>::quiet_NaN();
    const double product = (static_cast<double>(field) + base) * multiplier;
    return divisor == 1 ? product : product / divisor;
  }
};

/// Fills `out` from consecutive fields of `width` (1 to 64) bits from bit `position`, with the best vector
/// instructions of the processor that it runs on.
void unpack_numbers(Bytes bytes, std::uint64_t position, unsigned width, const Scaling& scaling, std::span<double> out);

/// The same, one value at a time: the reference for the vector kernel.
void unpack_numbers_scalar(Bytes bytes, std::uint64_t position, unsigned width, const Scaling& scaling,
                           std::span<double> out);

}  // namespace metcodes
