#include "sql/archive/box.h"

#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace metcodes::sql {
namespace {

static_assert(std::endian::native == std::endian::little, "geometry is kept in the machine's byte order");

enum WkbType : std::uint32_t { kPoint = 1, kLine = 2, kPolygon = 3, kFirstCollection = 4, kLastCollection = 7 };

// Gives 0 past the end.
template <typename Number>
Number take(std::string_view& wkb) {
  Number number = 0;
  if (wkb.size() >= sizeof number) std::memcpy(&number, wkb.data(), sizeof number);
  wkb.remove_prefix(std::min(wkb.size(), sizeof number));
  return number;
}

void take_vertices(std::string_view& wkb, std::uint32_t count, std::optional<Box>& box) {
  for (; count > 0 && !wkb.empty(); --count) {
    const auto x = take<double>(wkb), y = take<double>(wkb);
    if (!std::isnan(x) && !std::isnan(y)) widen(box, Box{x, x, y, y});
  }
}

}  // namespace

// The members of a collection simply follow its header, so one loop reads them at any depth.
std::optional<Box> box_of_wkb(std::string_view wkb) {
  std::optional<Box> box;
  while (!wkb.empty()) {
    if (take<std::uint8_t>(wkb) != 1) return std::nullopt;
    const auto type = take<std::uint32_t>(wkb);
    const std::uint32_t count = type == kPoint ? 1 : take<std::uint32_t>(wkb);
    if (type == kPoint || type == kLine) {
      take_vertices(wkb, count, box);
    } else if (type == kPolygon) {
      for (std::uint32_t ring = 0; ring < count && !wkb.empty(); ++ring)
        take_vertices(wkb, take<std::uint32_t>(wkb), box);
    } else if (type < kFirstCollection || type > kLastCollection) {
      return std::nullopt;
    }
  }
  return box;
}

}  // namespace metcodes::sql
