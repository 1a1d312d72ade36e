// Chooses the month of each report in a file, since a report gives only the day.
#pragma once

#include <cstdint>
#include <string>

#include "codec/aviation/day_time.h"

namespace metcodes::aviation {

/// What is known of a file's dates besides its text.
struct Dating {
  Time month = kNoTime;      ///< the start of the one that the user names
  Time file_time = kNoTime;  ///< when the file was last changed; kNoTime for a pipe, whose text is of the moment
};

/// For a reader that only asks whether there are reports: January 1970, which has every day.
inline constexpr Dating kAnyMonth{.month = 0};

/// Takes a date from the start of a line: 2024/03/10 12:20, 2024-03-10T12:20:00Z, 2024-03-10 or 202403101220.
/// kNoTime if there is none.
Time take_date(Groups& line);

class Dater {
 public:
  explicit Dater(Dating dating) : dating_(dating) {}

  void note_date_line(Time time);
  bool has_date_line() const { return line_ != kNoTime; }
  /// The time of the last date line, once: it stands in for that of a report that gives none. Else kNoTime.
  Time take_line_time();

  /// kNoTime if the month has no such day. `heading` is the time of the report's bulletin. `is_ahead` says that
  /// `when` is the start of a forecast, which comes after the writing.
  Time resolve(DayTime when, const std::optional<DayTime>& heading, bool is_ahead);

  /// What to tell the user, who can name the month with `option`. Empty unless a month came from the file's time.
  std::string warning(std::string_view option) const;

 private:
  Dating dating_;
  Time line_ = kNoTime, unused_line_ = kNoTime;
  bool is_near_line_ = false;
  std::uint64_t guesses_ = 0;
  Time last_guess_ = kNoTime;
};

}  // namespace metcodes::aviation
