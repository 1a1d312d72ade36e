// The counterpart of Section: builds a section's octets, by the numbers that the Manual on Codes gives them.
#pragma once

#include <string_view>

#include "codec/grib2/section.h"

namespace metcodes::grib2 {

/// The section grows to hold what is set; an octet that is passed over is missing (all ones).
/// A number that does not fit its octets throws DecodeError, which calls it `what`.
class SectionWriter {
 public:
  explicit SectionWriter(std::uint8_t number) : bytes_{0, 0, 0, 0, number} {}

  /// Rounds `value` to a whole number.
  void set(std::size_t octet, std::size_t count, double value, std::string_view what = "a number");
  /// The same with the first bit for the sign (regulation 92.1.5).
  void set_signed(std::size_t octet, std::size_t count, double value, std::string_view what = "a number");
  void set_missing(std::size_t octet, std::size_t count) { set_bits(octet, count, all_ones(8 * count)); }
  void set_ieee(std::size_t octet, float value) { set_bits(octet, 4, std::bit_cast<std::uint32_t>(value)); }
  /// A scale factor of one octet and a scaled value of four, with as few decimals as hold `value`.
  void set_scaled(std::size_t octet, std::optional<double> value, std::string_view what);
  void set_bytes(std::size_t octet, Bytes bytes);

  /// The section as it stands, with its length.
  Section finish() const;

 private:
  void set_bits(std::size_t octet, std::size_t count, std::uint64_t bits);

  std::vector<std::uint8_t> bytes_;
};

/// Writes the low `out.size()` octets of `value`, the most significant first.
void put_big_endian(std::uint64_t value, std::span<std::uint8_t> out);

}  // namespace metcodes::grib2
