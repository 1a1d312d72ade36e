// Code tables as GDAL's coded domains, which the driver and the archive both give.
#pragma once

#include <cstdint>

namespace metcodes {

/// Every domain has this entry besides the table's own; no column holds it.
///
/// If a domain's figures ascend from 0, GDAL hands the column to Arrow as indexes into a dictionary of the meanings.
/// That fails for a table with gaps or repeated meanings, and for a figure that the table lacks; where it succeeds,
/// it turns figures into text. A negative figure can't be an index, so with this entry the column stays a number.
inline constexpr std::int64_t kUnusedFigure = -1;
inline constexpr const char* kUnusedMeaning = "Not a code figure";

}  // namespace metcodes
