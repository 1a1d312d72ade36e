// A subset may have millions of rows, as a radar image does. They are made a window at a time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

namespace metcodes {

/// The same run of rows in each table of a subset, counted from 0. By default, all.
struct RowWindow {
  /// A subset with no more values than this is never cut.
  static constexpr std::uint32_t kFewestRows = 128 << 10;

  std::uint32_t first = 0, count = std::numeric_limits<std::uint32_t>::max();

  bool is_whole() const { return first == 0 && count == RowWindow().count; }

  bool holds(std::uint32_t row) const { return row >= first && row - first < count; }

  /// How many it holds of a table that has this many.
  std::uint64_t share_of(std::uint64_t rows) const {
    return std::min<std::uint64_t>(rows - std::min<std::uint64_t>(rows, first), count);
  }

  /// The windows that cover a subset whose longest table has this many rows. They are few, because each costs a walk
  /// through the subset.
  static std::vector<RowWindow> covering(std::uint32_t rows) {
    constexpr std::uint32_t kMostWindows = 64;
    const std::uint32_t size = std::max(kFewestRows, rows / kMostWindows + 1);
    std::vector<RowWindow> windows = {{0, size}};
    for (std::uint32_t first = size; first < rows; first += size) windows.push_back({first, size});
    return windows;
  }
};

}  // namespace metcodes
