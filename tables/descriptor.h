#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace metcodes::tables {

/// A descriptor of BUFR or CREX, held as the decimal number FXXYYY. CREX's B, R, C and D are F = 0 to 3.
class Descriptor {
 public:
  enum class Kind { element, replication, operation, sequence };

  constexpr Descriptor() = default;
  constexpr Descriptor(unsigned f, unsigned x, unsigned y) : code_(f * 100'000 + x * 1000 + y) {}
  constexpr explicit Descriptor(std::uint32_t code) : code_(code) {}

  /// Reads "012101", "12101", "0 12 101", "0-12-101" or "B12101".
  static std::optional<Descriptor> parse(std::string_view text);

  constexpr std::uint32_t code() const { return code_; }
  constexpr Kind kind() const { return static_cast<Kind>(code_ / 100'000); }
  constexpr unsigned x() const { return code_ / 1000 % 100; }
  constexpr unsigned y() const { return code_ % 1000; }

  /// Whether it lies in the ranges that WMO leaves to each centre.
  constexpr bool is_local() const { return x() >= 48 || y() >= 192; }

  std::string digits() const;     ///< "012101"
  std::string text() const;       ///< "0 12 101"
  std::string crex_text() const;  ///< "B12101"

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 objects to the comparison that the compiler writes
  constexpr auto operator<=>(const Descriptor&) const = default;

 private:
  std::uint32_t code_ = 0;
};

/// CREX's C02-YY sets a negative scale. It is held as an operator of this class, which no table uses.
inline constexpr unsigned kCrexNegativeScaleClass = 99;

}  // namespace metcodes::tables
