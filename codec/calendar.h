// UTC times as counts since 1970, in the proleptic Gregorian calendar and without leap seconds.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>

namespace metcodes {

/// Microseconds since 1970-01-01T00:00:00Z.
using Time = std::int64_t;
inline constexpr Time kNoTime = std::numeric_limits<Time>::min();
inline constexpr Time kSecond = 1'000'000;
inline constexpr Time kMinute = 60 * kSecond;
inline constexpr Time kHour = 60 * kMinute;
inline constexpr Time kDay = 24 * kHour;

struct CivilTime {
  int year = 1970, month = 1, day = 1, hour = 0, minute = 0, second = 0, microsecond = 0;
};

/// Empty unless the date exists in the years 1 to 9999. Hour 24 and second 60 run over into what follows.
std::optional<Time> to_time(const CivilTime& civil);

/// `time` must lie in the years 1 to 9999.
CivilTime to_civil(Time time);

/// Whether `time` lies in the years 1 to 9999.
bool in_calendar(Time time);

/// The same day and hour `months` later, or the last day of a shorter month. Empty outside the calendar.
std::optional<Time> add_months(Time time, std::int64_t months);

inline constexpr std::size_t kIsoTimeLength = 24;

/// Writes the kIsoTimeLength characters of `2020-06-01T12:00:00.000Z`, rounded to the millisecond.
void write_iso_time(Time time, char* out);
std::string iso_time(Time time);

}  // namespace metcodes
