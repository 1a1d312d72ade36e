#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "codec/error.h"
#include "codec/io/bit_reader.h"

namespace metcodes::grib2 {

/// A number whose first bit is its sign (regulation 92.1.5).
constexpr std::int64_t from_sign_and_magnitude(std::uint64_t bits, unsigned width) {
  const auto magnitude = static_cast<std::int64_t>(bits & all_ones(width - 1));
  return bits >> (width - 1) != 0 ? -magnitude : magnitude;
}

/// `value` times ten to the power of minus `factor`.
inline double descale(double value, int factor) {
  return factor >= 0 ? value / std::pow(10.0, factor) : value * std::pow(10.0, -factor);
}

/// A section's bytes, addressed as in the Manual on Codes: by octets from 1. Reading past the end throws.
/// Copies share the bytes.
class Section {
 public:
  Section() = default;
  /// `bytes` holds at least the section's length and number.
  explicit Section(std::vector<std::uint8_t> bytes)
      : bytes_(std::make_shared<const std::vector<std::uint8_t>>(std::move(bytes))) {}

  Bytes bytes() const { return bytes_ ? Bytes(*bytes_) : Bytes(); }
  std::size_t size() const { return bytes().size(); }

  std::uint64_t number(std::size_t octet, std::size_t count) const {
    if (octet + count - 1 > size())
      fail("section ", int{bytes()[4]}, " has ", size(), " octets, too few for its template");
    return big_endian(bytes(), octet - 1, count);
  }
  int u8(std::size_t octet) const { return static_cast<int>(number(octet, 1)); }
  int u16(std::size_t octet) const { return static_cast<int>(number(octet, 2)); }
  std::uint32_t u32(std::size_t octet) const { return static_cast<std::uint32_t>(number(octet, 4)); }
  int s8(std::size_t octet) const { return static_cast<int>(from_sign_and_magnitude(number(octet, 1), 8)); }
  int s16(std::size_t octet) const { return static_cast<int>(from_sign_and_magnitude(number(octet, 2), 16)); }
  int s32(std::size_t octet) const { return static_cast<int>(from_sign_and_magnitude(number(octet, 4), 32)); }
  float ieee(std::size_t octet) const { return std::bit_cast<float>(u32(octet)); }
  bool is_missing(std::size_t octet, std::size_t count) const { return number(octet, count) == all_ones(8 * count); }

  /// A scale factor of one octet and the scaled value of four that follows it.
  std::optional<double> scaled(std::size_t octet) const {
    if (is_missing(octet, 1) || is_missing(octet + 1, 4)) return std::nullopt;
    return descale(s32(octet + 1), s8(octet));
  }

 private:
  std::shared_ptr<const std::vector<std::uint8_t>> bytes_;
};

}  // namespace metcodes::grib2
