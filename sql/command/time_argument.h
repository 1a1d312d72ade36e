#pragma once

#include <optional>
#include <string_view>

#include "sql/archive/arrival.h"

namespace metcodes::sql {

/// The first and last millisecond of what a UTC time in ISO 8601 names: "2020-06" is all of June, and
/// "2020-06-01T12:00" one minute. A blank may stand for the T, and a Z may follow. Empty if it is no such time.
std::optional<TimeSpan> parse_time_argument(std::string_view text);

}  // namespace metcodes::sql
