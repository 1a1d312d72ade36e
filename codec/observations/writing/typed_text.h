// Numbers and times as people and spreadsheets write them. What can be read in two ways is given in both, and the
// caller decides by the other cells of the table.
#pragma once

#include <optional>
#include <string_view>

#include "codec/calendar.h"

namespace metcodes::writing {

/// Whether a cell says that it has no value: it is blank, or NA, N/A, NaN, NULL or solidi.
bool means_missing(std::string_view text);

/// "1,250" is 1250 with a decimal point and 1.25 with a decimal comma. Both are empty if it is no finite number.
struct TypedNumber {
  std::optional<double> with_point, with_comma;
};
TypedNumber read_number(std::string_view text);

/// "03/10/2024 12:00" is in October with the day first, and in March with the month first. A time without a zone is
/// in UTC. Both are empty unless it is a date with a four-digit year and a time of day.
struct TypedTime {
  std::optional<Time> day_first, month_first;
};
TypedTime read_time(std::string_view text);

}  // namespace metcodes::writing
