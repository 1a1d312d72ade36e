// Unpackers for the packings that store integers X, which stand for (R + X 2^E) / 10^D (regulation 92.9.4).
#pragma once

#include <limits>

#include "codec/grib2/packing.h"

namespace metcodes::grib2 {

struct Scaling {
  double reference = 0;  ///< R
  double binary = 1;     ///< 2^E
  double decimal = 1;    ///< 10^-D
  unsigned width = 0;    ///< bits of X

  double apply(double code) const { return (reference + code * binary) * decimal; }
};

/// Octets 12 to 20 of template 5.0 and of those that extend it. Throws if they give no finite values.
Scaling read_scaling(const Section& section);

/// The integer that marks a missing value.
template <typename Code>
inline constexpr Code kMissingCode = std::numeric_limits<Code>::min();

/// Every value is the reference value as it stands: encoders leave it unscaled in a constant field.
std::unique_ptr<Unpacker> constant_values(const Scaling& scaling);

/// Integers of `width` bits, one after another in `bytes`. Throws if there are fewer than `count`.
std::unique_ptr<Unpacker> scaled_bits(const Scaling& scaling, PagedBytes bytes, unsigned width, std::uint64_t count);

/// Integers in memory, among which kMissingCode may be.
std::unique_ptr<Unpacker> scaled_codes(const Scaling& scaling, std::shared_ptr<const std::int32_t[]> codes);
std::unique_ptr<Unpacker> scaled_codes(const Scaling& scaling, std::shared_ptr<const std::int64_t[]> codes);

}  // namespace metcodes::grib2
