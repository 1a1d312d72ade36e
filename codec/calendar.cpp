#include "codec/calendar.h"

#include <algorithm>
#include <chrono>

namespace metcodes {
namespace {

namespace chrono = std::chrono;

constexpr int kLastYear = 9999;

constexpr Time midnight(chrono::year_month_day date) {
  return chrono::sys_days(date).time_since_epoch().count() * kDay;
}

constexpr Time kFirstTime = midnight(chrono::year(1) / 1 / 1);
constexpr Time kLastTime = midnight(chrono::year(kLastYear + 1) / 1 / 1) - kSecond;

bool between(int value, int low, int high) { return value >= low && value <= high; }

void write_digits(char*& out, int value, int digits, char after) {
  for (int i = digits - 1; i >= 0; --i, value /= 10) out[i] = static_cast<char>('0' + value % 10);
  out[digits] = after;
  out += digits + 1;
}

}  // namespace

bool in_calendar(Time time) { return time >= kFirstTime && time <= kLastTime; }

std::optional<Time> to_time(const CivilTime& civil) {
  if (!between(civil.year, 1, kLastYear) || !between(civil.month, 1, 12) || !between(civil.day, 1, 31) ||
      !between(civil.hour, 0, 24) || !between(civil.minute, 0, 59) || !between(civil.second, 0, 60))
    return std::nullopt;
  const auto date = chrono::year(civil.year) / civil.month / civil.day;
  if (!date.ok()) return std::nullopt;
  const Time time =
      midnight(date) + civil.hour * kHour + civil.minute * kMinute + civil.second * kSecond + civil.microsecond;
  return in_calendar(time) ? std::optional(time) : std::nullopt;
}

CivilTime to_civil(Time time) {
  const auto days = chrono::floor<chrono::days>(chrono::microseconds(time));
  const chrono::year_month_day date{chrono::sys_days(days)};
  const Time of_day = time - days.count() * kDay;
  const int seconds = static_cast<int>(of_day / kSecond);
  return {static_cast<int>(date.year()),
          static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day())),
          seconds / 3600,
          seconds / 60 % 60,
          seconds % 60,
          static_cast<int>(of_day % kSecond)};
}

std::optional<Time> add_months(Time time, std::int64_t months) {
  constexpr std::int64_t kAllMonths = 12 * (kLastYear + 1);
  if (!in_calendar(time) || months < -kAllMonths || months > kAllMonths) return std::nullopt;
  CivilTime civil = to_civil(time);
  const std::int64_t month = civil.year * 12 + civil.month - 1 + months;
  if (month < 12 || month >= kAllMonths) return std::nullopt;
  civil.year = static_cast<int>(month / 12);
  civil.month = static_cast<int>(month % 12) + 1;
  const auto last_day = (chrono::year(civil.year) / civil.month / chrono::last).day();
  civil.day = std::min(civil.day, static_cast<int>(static_cast<unsigned>(last_day)));
  return to_time(civil);
}

void write_iso_time(Time time, char* out) {
  const CivilTime civil = to_civil(time + 500);
  write_digits(out, civil.year, 4, '-');
  write_digits(out, civil.month, 2, '-');
  write_digits(out, civil.day, 2, 'T');
  write_digits(out, civil.hour, 2, ':');
  write_digits(out, civil.minute, 2, ':');
  write_digits(out, civil.second, 2, '.');
  write_digits(out, civil.microsecond / 1000, 3, 'Z');
}

std::string iso_time(Time time) {
  std::string text(kIsoTimeLength, ' ');
  write_iso_time(time, text.data());
  return text;
}

}  // namespace metcodes
