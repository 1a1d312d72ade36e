// The writer's loops that touch every value, built for each kind of processor and chosen at run time.
#pragma once

#include "codec/grib2/packing/quantisation.h"

namespace metcodes::grib2 {

/// Converts `out.size()` numbers; one that equals `no_data` becomes NaN.
void to_doubles(const std::uint8_t* numbers, double no_data, std::span<double> out);
void to_doubles(const float* numbers, double no_data, std::span<double> out);
void to_doubles(const double* numbers, double no_data, std::span<double> out);  ///< may be in place

/// Takes the values that are not NaN into `spread`.
void widen_spread(std::span<const double> values, bool with_grain, Spread& spread);

/// The nearest integer to each value, none of which is NaN. `out` has room for as many.
void quantise(const Quantisation& rule, std::span<const double> values, std::uint32_t* out);

/// The same, one value at a time: the references for the vector kernels.
void widen_spread_scalar(std::span<const double> values, bool with_grain, Spread& spread);
void quantise_scalar(const Quantisation& rule, std::span<const double> values, std::uint32_t* out);

/// Clears the bit of each NaN. The first value has bit `first` of `bitmap`.
void clear_missing(std::span<const double> values, std::uint64_t first, std::span<std::uint8_t> bitmap);

/// Moves the values that are not NaN to the front, and returns them.
std::span<double> drop_missing(std::span<double> values);

/// Appends integers to a string of bits, the most significant first.
class CodeWriter {
 public:
  /// Each has at most `width` bits, which is 0 to 32.
  void put(std::span<const std::uint32_t> codes, unsigned width);
  Bytes whole_octets() const { return Bytes(bytes_).first(position_ / 8); }
  void drop_whole_octets();
  /// Fills the last octet with zeros.
  void pad() { position_ = (position_ + 7) / 8 * 8; }
  std::vector<std::uint8_t> finish() &&;

 private:
  static constexpr std::size_t kSlack = 16;  // whole words are stored

  std::vector<std::uint8_t> bytes_;
  std::uint64_t position_ = 0;
};

}  // namespace metcodes::grib2
