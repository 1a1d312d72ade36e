// The loops that touch every value, built for each kind of processor and chosen at run time.
#pragma once

#include <cstdint>
#include <span>

#include "codec/grib2/packing/scaling.h"

namespace metcodes::grib2 {

/// Scales `out.size()` integers, in double precision. kMissingCode gives NaN.
void scale_codes(const Scaling& scaling, const std::int32_t* codes, std::span<float> out);
void scale_codes(const Scaling& scaling, const std::int32_t* codes, std::span<double> out);

/// The same, one value at a time: the reference for the vector kernel.
template <typename Code, typename Value>
void scale_codes_scalar(const Scaling& scaling, const Code* codes, std::span<Value> out) {
  for (std::size_t i = 0; i < out.size(); ++i)
    out[i] = codes[i] == kMissingCode<Code> ? std::numeric_limits<Value>::quiet_NaN()
                                            : static_cast<Value>(scaling.apply(static_cast<double>(codes[i])));
}

/// As unpack_bits, for fields of 1 to 8 bits, which must all lie within `bytes`.
void unpack_octets(Bytes bytes, std::uint64_t position, unsigned width, std::span<std::uint8_t> out);

/// Copies `out.size()` values in reverse order. The two must not overlap.
void copy_reversed(const std::uint8_t* from, std::span<std::uint8_t> out);
void copy_reversed(const float* from, std::span<float> out);
void copy_reversed(const double* from, std::span<double> out);

/// Undoes PNG's filter Up, or with no `above` its filter Sub for pixels of 1 to 4 octets. `out` may lie before
/// `filtered` in one buffer.
void add_neighbours(const std::uint8_t* filtered, const std::uint8_t* above, unsigned pixel_octets,
                    std::span<std::uint8_t> out);

/// How many bits of `bytes` are set.
std::uint64_t count_ones(Bytes bytes);

}  // namespace metcodes::grib2
