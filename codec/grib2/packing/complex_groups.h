// Splits a field's integers into the groups of complex packing.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace metcodes::grib2 {

struct Groups {
  std::vector<std::uint32_t> references, widths, lengths;
};

/// The length of each group but the last is a multiple of this.
inline constexpr unsigned kGroupLengthStep = 4;

/// Groups that take few bits. Each one's reference is its least number. There is at least one number.
Groups split_into_groups(std::span<const std::uint32_t> numbers);

/// Replaces the integers by their differences of the order, 0 to 2, that takes the fewest bits, less the least of
/// those. The integers have `width` bits.
struct Differences {
  std::vector<std::uint32_t> first_values;  ///< as many as the order; zeros hold their places
  std::int32_t minimum = 0;
};
Differences take_differences(std::span<std::uint32_t> codes, unsigned width);

}  // namespace metcodes::grib2
