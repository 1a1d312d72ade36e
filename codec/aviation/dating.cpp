#include "codec/aviation/dating.h"

#include <cstdlib>
#include <ctime>
#include <utility>

#include "codec/error.h"

namespace metcodes::aviation {
namespace {

constexpr Time kReachOfHeading = 12 * kHour, kReachOfDateLine = 2 * kDay;
constexpr Time kEarlyIssue = kHour;  // a report is often sent some minutes before its nominal time

// Takes 12:20, with seconds and Z if they are there.
bool take_clock(Cursor& cursor, CivilTime& civil) {
  civil.hour = cursor.take_figures(1, 2);
  if (!cursor.take(":")) return false;
  civil.minute = cursor.take_figures(2);
  if (cursor.take(":") && cursor.take_figures(2) >= 0 && cursor.take(".")) cursor.take_figures(1, 9);
  cursor.take_any({"Z", "+00:00"});
  return cursor.empty();
}

}  // namespace

Time take_date(Groups& line) {
  Groups rest = line;
  Cursor cursor(rest.take());
  CivilTime civil{cursor.take_figures(4)};
  if (civil.year < 1) return kNoTime;
  if (const std::string_view separator = cursor.take_any({"/", "-", "."}); !separator.empty()) {
    civil.month = cursor.take_figures(1, 2);
    if (!cursor.take(separator)) return kNoTime;
    civil.day = cursor.take_figures(1, 2);
    if (cursor.take("T") && !take_clock(cursor, civil)) return kNoTime;
    Cursor clock(rest.front());
    if (CivilTime later = civil; take_clock(clock, later)) {
      civil = later;
      rest.skip().take("UTC");
    }
  } else if (civil.year < 1900 || civil.year > 2199) {
    return kNoTime;
  } else {
    for (int* part : {&civil.month, &civil.day, &civil.hour, &civil.minute}) *part = cursor.take_figures(2);
    cursor.take_figures(2);
  }
  const auto time = to_time(civil);
  if (!time || !cursor.empty()) return kNoTime;
  line = rest;
  return *time;
}

void Dater::note_date_line(Time time) {
  line_ = unused_line_ = time;
  is_near_line_ = true;
}

Time Dater::take_line_time() { return std::exchange(unused_line_, kNoTime); }

Time Dater::resolve(DayTime when, const std::optional<DayTime>& heading, bool is_ahead) {
  const auto close_to = [&](Time reference, Time reach) {
    const Time time = nearest_to(when, reference);
    return time != kNoTime && std::abs(time - reference) <= reach ? time : kNoTime;
  };
  // The first bulletins of a month bring the last reports of the month before. So does a date line, unless it stands
  // over a whole month of reports.
  const Time by_line = is_near_line_ ? close_to(line_, kReachOfDateLine) : kNoTime;
  is_near_line_ = by_line != kNoTime;
  if (const Time month = dating_.month; month != kNoTime) {
    if (is_near_line_ && by_line >= month - kReachOfDateLine && by_line < in_month_of({}, month, 1) + kReachOfDateLine)
      return by_line;
    const Time time = heading ? close_to(in_month_of(*heading, month), kReachOfHeading) : kNoTime;
    return time != kNoTime ? time : in_month_of(when, month);
  }
  if (is_near_line_) return by_line;
  if (line_ != kNoTime) {
    const Time time = in_month_of(when, line_);
    return time != kNoTime ? time : in_month_of(when, line_, -1);
  }
  const Time written = in_calendar(dating_.file_time) ? dating_.file_time : std::time(nullptr) * kSecond;
  ++guesses_;
  return last_guess_ = latest_until(when, written + (is_ahead ? kReachOfHeading : kEarlyIssue));
}

std::string Dater::warning(std::string_view option) const {
  if (guesses_ == 0 || last_guess_ == kNoTime) return {};
  return concat("reports give only the day, so the month of ", guesses_, " of them is the latest that fits before the ",
                "file's modification time (", iso_time(last_guess_).substr(0, 7),
                " for the last); name the month with ", option);
}

}  // namespace metcodes::aviation
