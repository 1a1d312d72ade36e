#include "codec/limits.h"

#include <algorithm>
#include <charconv>
#include <string_view>

#include "codec/error.h"

namespace metcodes {

Limits Limits::from_settings(const std::function<const char*(const char*)>& lookup) {
  const auto read = [&](const char* name, std::uint64_t fallback, std::uint64_t ceiling) {
    const char* setting = lookup(name);
    if (setting == nullptr || *setting == '\0') return fallback;
    const std::string_view text = setting;
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error != std::errc() || end != text.end() || value == 0)
      throw std::invalid_argument(concat(name, " is '", text, "', but must be a positive whole number"));
    return std::min(value, ceiling);
  };
  constexpr std::uint64_t kFarFromOverflow = 1ULL << 40;
  constexpr std::uint64_t kSafeForTheStack = 256;
  Limits limits;
  limits.values_per_message = read("METCODES_MAX_VALUES", limits.values_per_message, kFarFromOverflow);
  limits.points_per_field = read("METCODES_MAX_POINTS", limits.points_per_field, kFarFromOverflow);
  limits.nesting = read("METCODES_MAX_NESTING", limits.nesting, kSafeForTheStack);
  limits.cache_bytes = read("METCODES_CACHE_MB", limits.cache_bytes >> 20, kFarFromOverflow) << 20;
  limits.unpacked_bytes = read("METCODES_MAX_UNPACKED_MB", limits.unpacked_bytes >> 20, kFarFromOverflow) << 20;
  return limits;
}

}  // namespace metcodes
