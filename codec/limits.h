#pragma once

#include <cstdint>
#include <functional>

namespace metcodes {

/// Bounds on what one message may ask for. An error that one of them causes names its setting.
struct Limits {
  std::uint64_t values_per_message = 500'000'000;  ///< METCODES_MAX_VALUES
  std::uint64_t points_per_field = 500'000'000;    ///< METCODES_MAX_POINTS
  std::uint64_t nesting = 32;                      ///< METCODES_MAX_NESTING
  std::uint64_t cache_bytes = 512ULL << 20;        ///< METCODES_CACHE_MB
  std::uint64_t unpacked_bytes = 8192ULL << 20;    ///< METCODES_MAX_UNPACKED_MB

  /// The defaults, changed by the settings for which `lookup` returns text (as std::getenv does).
  /// Throws std::invalid_argument for a setting that is not a positive whole number.
  static Limits from_settings(const std::function<const char*(const char*)>& lookup);
};

}  // namespace metcodes
