#include "codec/grib2/packing/complex_groups.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

namespace metcodes::grib2 {
namespace {

struct Run {
  std::uint32_t least, most;
  std::uint32_t length;

  unsigned width() const { return std::bit_width(most - least); }
  std::uint64_t bits() const { return std::uint64_t{length} * width(); }
};

Run joined(const Run& a, const Run& b) {
  return {std::min(a.least, b.least), std::max(a.most, b.most), a.length + b.length};
}

// Estimated from short stretches all over the field.
unsigned best_order(std::span<const std::uint32_t> codes) {
  constexpr std::size_t kStretch = 12, kStretches = 4096;
  std::array<std::uint64_t, 3> bits{};
  for (std::size_t at = 0; at + kStretch <= codes.size(); at += std::max(kStretch, codes.size() / kStretches)) {
    std::array<std::int64_t, kStretch> numbers{};
    std::copy_n(codes.data() + at, kStretch, numbers.begin());
    for (std::uint64_t& sum : bits) {
      const auto [least, most] = std::minmax_element(numbers.begin() + 2, numbers.end());
      sum += std::bit_width(static_cast<std::uint64_t>(*most - *least));
      std::adjacent_difference(numbers.begin(), numbers.end(), numbers.begin());
    }
  }
  return static_cast<unsigned>(std::min_element(bits.begin(), bits.end()) - bits.begin());
}

}  // namespace

Groups split_into_groups(std::span<const std::uint32_t> numbers) {
  constexpr std::uint32_t kLongest = 256 * kGroupLengthStep;
  constexpr unsigned kWidthAndLength = 12;
  const unsigned description = std::bit_width(*std::max_element(numbers.begin(), numbers.end())) + kWidthAndLength;
  std::vector<Run> runs;
  for (std::size_t at = 0; at < numbers.size(); at += kGroupLengthStep) {
    const std::span piece = numbers.subspan(at, std::min<std::size_t>(kGroupLengthStep, numbers.size() - at));
    Run run{piece[0], piece[0], static_cast<std::uint32_t>(piece.size())};
    for (const std::uint32_t number : piece) run = joined(run, {number, number, 0});
    // A run joins those before it for as long as that costs less than a group's description.
    for (; !runs.empty(); runs.pop_back()) {
      const Run both = joined(runs.back(), run);
      if (both.length > kLongest || both.bits() > runs.back().bits() + run.bits() + description) break;
      run = both;
    }
    runs.push_back(run);
  }
  Groups groups;
  for (const Run& run : runs) {
    groups.references.push_back(run.least);
    groups.widths.push_back(run.width());
    groups.lengths.push_back(run.length);
  }
  return groups;
}

Differences take_differences(std::span<std::uint32_t> codes, unsigned width) {
  constexpr unsigned kWidestDifferenced = 29;  // each order takes one bit more
  const unsigned order = width <= kWidestDifferenced ? best_order(codes) : 0;
  if (order == 0) return {};
  Differences differences{{codes.begin(), codes.begin() + order}, INT32_MAX};
  for (unsigned i = 0; i < order; ++i) std::adjacent_difference(codes.begin(), codes.end(), codes.begin());
  const std::span rest = codes.subspan(order);
  for (const std::uint32_t number : rest)
    differences.minimum = std::min(differences.minimum, static_cast<std::int32_t>(number));
  for (std::uint32_t& number : rest) number -= differences.minimum;
  std::fill_n(codes.begin(), order, 0);
  return differences;
}

}  // namespace metcodes::grib2
