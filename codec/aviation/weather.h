// Present, forecast and recent weather: w'w' of code table 4678 (15.8, 15.13.2).
#pragma once

#include <optional>

#include "codec/aviation/report.h"

namespace metcodes::aviation {

std::optional<Weather> parse_weather(std::string_view group);

/// "light", "moderate" or "heavy"; empty for weather that is reported without one.
std::string_view intensity_of(const Weather& weather);

/// Appends it in words, such as "light showers of rain and snow".
void describe(const Weather& weather, std::string& out);

}  // namespace metcodes::aviation
