#include "tables/descriptor.h"

#include <array>
#include <charconv>
#include <cstdio>

#include "tables/text.h"

namespace metcodes::tables {
namespace {

constexpr std::string_view kCrexLetters = "BRCD";

std::optional<unsigned> figure(std::string_view digits, std::size_t most_digits) {
  if (!all_digits(digits) || digits.size() > most_digits) return std::nullopt;
  unsigned value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

std::optional<Descriptor> parse_crex(unsigned f, std::string_view digits) {
  if (digits.size() != 5) return std::nullopt;
  if (static_cast<Descriptor::Kind>(f) == Descriptor::Kind::operation && digits.starts_with("02-")) {
    const auto scale = figure(digits.substr(3), 2);
    return scale ? std::optional(Descriptor(f, kCrexNegativeScaleClass, *scale)) : std::nullopt;
  }
  const auto xy = figure(digits, 5);
  return xy ? std::optional(Descriptor(f, 0, *xy)) : std::nullopt;
}

template <typename... Values>
std::string printed(const char* format, Values... values) {
  std::array<char, 40> text{};
  std::snprintf(text.data(), text.size(), format, values...);
  return text.data();
}

}  // namespace

std::optional<Descriptor> Descriptor::parse(std::string_view text) {
  text = trimmed(text);
  if (text.empty()) return std::nullopt;
  if (const auto f = kCrexLetters.find(upper_case(text.substr(0, 1))); f != std::string_view::npos) {
    return parse_crex(f, text.substr(1));
  }
  const auto parts = words(text, " -");
  if (parts.size() == 1) {
    const auto code = figure(text, 6);
    return code && *code < 400'000 ? std::optional(Descriptor(*code)) : std::nullopt;
  }
  if (parts.size() != 3) return std::nullopt;
  const auto f = figure(parts[0], 1), x = figure(parts[1], 2), y = figure(parts[2], 3);
  return f && x && y && *f < 4 ? std::optional(Descriptor(*f, *x, *y)) : std::nullopt;
}

std::string Descriptor::digits() const { return printed("%06u", code_); }

std::string Descriptor::text() const { return printed("%u %02u %03u", code_ / 100'000, x(), y()); }

std::string Descriptor::crex_text() const {
  if (kind() == Kind::operation && x() == kCrexNegativeScaleClass) return printed("C02-%02u", y());
  return printed("%c%02u%03u", kCrexLetters[code_ / 100'000 % 4], x(), y());
}

}  // namespace metcodes::tables
