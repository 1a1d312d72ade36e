// Reports give a day and an hour, or only an hour. These functions find the full time from one that is known.
#pragma once

#include <optional>
#include <string_view>

#include "codec/aviation/cursor.h"
#include "codec/calendar.h"

namespace metcodes::aviation {

struct DayTime {
  int day = 1;
  Time of_day = 0;  ///< up to 24 hours: hour 24 is the midnight that ends the day
};

/// GG, or GGgg `with_minutes`. Empty if there is no such time.
inline std::optional<Time> take_time_of_day(Cursor& cursor, bool with_minutes) {
  const int hour = cursor.take_figures(2), minute = with_minutes ? cursor.take_figures(2) : 0;
  const Time time = hour * kHour + minute * kMinute;
  return hour < 0 || minute < 0 || minute > 59 || time > kDay ? std::nullopt : std::optional(time);
}

/// The same after the day, YY.
inline std::optional<DayTime> take_day_time(Cursor& cursor, bool with_minutes) {
  const int day = cursor.take_figures(2);
  const auto of_day = take_time_of_day(cursor, with_minutes);
  return day < 1 || day > 31 || !of_day ? std::nullopt : std::optional(DayTime{day, *of_day});
}

/// In the month that lies `months_later` than that of `reference`. kNoTime if it has no such day.
Time in_month_of(DayTime when, Time reference, int months_later = 0);

Time nearest_to(DayTime when, Time reference);
Time latest_until(DayTime when, Time limit);

/// The first time from `start` on that has this time of day.
Time first_from(Time of_day, Time start);

/// The start of a month that is written as 2024-03. Throws DecodeError, which calls the text `name`.
Time parse_month(std::string_view text, std::string_view name);

}  // namespace metcodes::aviation
