#pragma once

#include <algorithm>
#include <optional>
#include <string_view>

namespace metcodes::sql {

struct Box {
  double min_x = 0, max_x = 0, min_y = 0, max_y = 0;

  Box joined(const Box& other) const {
    return {std::min(min_x, other.min_x), std::max(max_x, other.max_x), std::min(min_y, other.min_y),
            std::max(max_y, other.max_y)};
  }
};

inline void widen(std::optional<Box>& extent, const std::optional<Box>& box) {
  if (box) extent = extent ? extent->joined(*box) : *box;
}

/// The bounds of two-dimensional, little-endian well-known binary; empty if it has no vertex or is anything else.
std::optional<Box> box_of_wkb(std::string_view wkb);

}  // namespace metcodes::sql
