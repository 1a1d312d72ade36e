// Where a report starts, when no "=" has ended the one before it.
#pragma once

#include "codec/aviation/opening.h"

namespace metcodes::aviation {

/// Whether a line opens so like a report that it is one wherever it stands.
bool surely_starts_report(const Opening& line);

/// Whether a line starts a report, perhaps a damaged one, and does not go on with another.
bool starts_report(const Opening& line);

/// The offset of a second report that has run into this one, or its size.
std::size_t second_report_in(std::string_view text);

/// Whether any of the groups is one that reports have and other text has not.
bool has_report_group(Groups groups);

/// Whether any is a METAR's temperatures or pressure.
bool has_observed_group(Groups groups);

}  // namespace metcodes::aviation
