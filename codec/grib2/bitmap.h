// Section 6: which points have a value.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/grib2/field.h"

namespace metcodes::grib2 {

class Bitmap {
 public:
  /// Throws if `extent` has fewer than `points` bits.
  Bitmap(ByteSource& source, Extent extent, std::uint64_t points);

  /// How many of the points before `point` have a value. `point` may be the number of points.
  std::uint64_t present_before(std::uint64_t point) const;

  /// Spreads the values of the points from `first` over `out`, with `missing` between them.
  template <typename Value>
  void expand(std::uint64_t first, const Value* present, Value missing, std::span<Value> out) const {
    constexpr unsigned kStep = 56;
    for (std::size_t done = 0; done < out.size(); done += kStep) {
      const auto count = static_cast<unsigned>(std::min<std::size_t>(kStep, out.size() - done));
      std::uint64_t bits = read_bits(bytes_, first + done, count);
      Value* const to = out.data() + done;
      if (bits == all_ones(count)) {
        std::copy_n(present, count, to);
        present += count;
        continue;
      }
      std::fill_n(to, count, missing);
      // The lowest bit is the last point's.
      present += bits == 0 ? 0 : std::popcount(bits);
      for (const Value* from = present; bits != 0; bits &= bits - 1) to[count - 1 - std::countr_zero(bits)] = *--from;
    }
  }

 private:
  std::vector<std::uint8_t> bytes_;
  std::vector<std::uint32_t> present_before_block_;
};

}  // namespace metcodes::grib2
