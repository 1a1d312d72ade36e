#include "codec/aviation/day_time.h"

#include <cstdlib>

#include "codec/error.h"

namespace metcodes::aviation {

Time in_month_of(DayTime when, Time reference, int months_later) {
  if (!in_calendar(reference)) return kNoTime;
  const CivilTime civil = to_civil(reference);
  const int months = civil.year * 12 + civil.month - 1 + months_later;
  const auto midnight = to_time({months / 12, months % 12 + 1, when.day});
  return midnight && in_calendar(*midnight + when.of_day) ? *midnight + when.of_day : kNoTime;
}

Time nearest_to(DayTime when, Time reference) {
  constexpr Time kHalfOfAnyMonth = 14 * kDay;
  Time best = kNoTime;
  for (const int months : {0, -1, 1}) {
    const Time time = in_month_of(when, reference, months);
    if (time == kNoTime) continue;
    if (best == kNoTime || std::abs(time - reference) < std::abs(best - reference)) best = time;
    if (std::abs(best - reference) < kHalfOfAnyMonth) break;
  }
  return best;
}

Time latest_until(DayTime when, Time limit) {
  for (const int months : {0, -1, -2})
    if (const Time time = in_month_of(when, limit, months); time != kNoTime && time <= limit) return time;
  return kNoTime;
}

Time first_from(Time of_day, Time start) {
  if (start == kNoTime) return kNoTime;
  const Time time = start + ((of_day - start) % kDay + kDay) % kDay;
  return in_calendar(time) ? time : kNoTime;
}

Time parse_month(std::string_view text, std::string_view name) {
  Cursor cursor(text);
  const int year = cursor.take_figures(4);
  const bool is_separated = !cursor.take_any({"-", "/"}).empty();
  const auto start = to_time({year, cursor.take_figures(is_separated ? 1 : 2, 2)});
  if (!start || !cursor.empty()) fail(name, " is \"", text, "\"; write the year and the month, such as 2024-03");
  return *start;
}

}  // namespace metcodes::aviation
