// Turns the numbers of a subset into the figures that compressed data stores, several at a time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace metcodes {

/// By place in the subset. A figure is `number * factor + offset`, cut to a whole one, and must be 0 or more and below
/// `limit`, which is at most 2^30.
struct WholeScales {
  std::vector<double> factors, offsets, limits;
};

/// Fills `out` with the figures; -1 for a number that is missing or does not fit. False if one does not fit.
bool to_whole_numbers(std::span<const double> numbers, const WholeScales& scales, std::int32_t* out);

/// The same, one at a time from place `first` on.
bool to_whole_numbers_scalar(std::span<const double> numbers, const WholeScales& scales, std::int32_t* out,
                             std::size_t first = 0);

}  // namespace metcodes
