// Chooses R, E and D, by which the integers X of a packing stand for (R + X 2^E) / 10^D (regulation 92.9.4).
#pragma once

#include <cfloat>

#include "codec/grib2/value_writer.h"

namespace metcodes::grib2 {

/// Of the values that are not missing.
struct Spread {
  std::uint64_t count = 0;
  double least = HUGE_VAL, most = -HUGE_VAL;
  double grain = HUGE_VAL;  ///< the greatest power of two that divides them all; infinite if it was not sought

  /// Whether a reference value, which is a 32-bit float, can be found for them.
  bool is_in_reach() const { return least >= -FLT_MAX && most <= FLT_MAX; }
};

struct Quantisation {
  float reference = 0;
  int binary_factor = 0, decimal_factor = 0;
  unsigned width = 0;  ///< the bits of X; 0 if every value is the reference value

  /// Whether a 32-bit float would not tell its values apart.
  bool is_finer_than_float() const;
};

// Each is empty if no integers of up to 32 bits will do.
std::optional<Quantisation> quantise_to_bits(const Spread& spread, FieldValues::Type type, unsigned bits);
std::optional<Quantisation> quantise_to_decimals(const Spread& spread, int decimals);

/// With which a reader gets the same numbers again in the values' type. May go through the values.
std::optional<Quantisation> quantise_without_loss(const Spread& spread, FieldValues& values, unsigned widest);

}  // namespace metcodes::grib2
