#include "sql/command/time_argument.h"

#include <array>

#include "sql/archive/value.h"

namespace metcodes::sql {

std::optional<TimeSpan> parse_time_argument(std::string_view text) {
  constexpr std::string_view kPattern = "0000-00-00T00:00:00.000";
  // The time that is left open by a text of each length; the first two are a year and a month.
  constexpr std::array<std::pair<std::size_t, Time>, 9> kUnits{{{4, 12},
                                                                {7, 1},
                                                                {10, kDay},
                                                                {13, kHour},
                                                                {16, kMinute},
                                                                {19, kSecond},
                                                                {21, 100 * kMillisecond},
                                                                {22, 10 * kMillisecond},
                                                                {23, kMillisecond}}};
  for (const std::string_view zone : {"Z", "+00:00"})
    if (text.ends_with(zone)) text.remove_suffix(zone.size());
  const auto* unit = std::find_if(kUnits.begin(), kUnits.end(), [&](auto entry) { return entry.first == text.size(); });
  if (unit == kUnits.end()) return std::nullopt;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i] == ' ' ? 'T' : text[i];
    if (kPattern[i] == '0' ? c < '0' || c > '9' : c != kPattern[i]) return std::nullopt;
  }

  const std::string full = std::string("0000-01-01T00:00:00.000").replace(0, text.size(), text);
  const auto number = [&](std::size_t at, std::size_t digits) { return std::stoi(full.substr(at, digits)); };
  const auto first = to_time({number(0, 4), number(5, 2), number(8, 2), number(11, 2), number(14, 2), number(17, 2),
                              number(20, 3) * static_cast<int>(kMillisecond)});
  if (!first || !in_calendar(*first)) return std::nullopt;
  const auto next = text.size() < 10 ? add_months(*first, unit->second) : *first + unit->second;
  const auto end_of_calendar = to_time({9999, 12, 31, 23, 59, 59, 999'000});
  return TimeSpan{*first, next ? *next - kMillisecond : end_of_calendar.value_or(*first)};
}

}  // namespace metcodes::sql
