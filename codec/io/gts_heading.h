#pragma once

#include <string>
#include <string_view>

namespace metcodes {

/// The last abbreviated heading (TTAAii CCCC YYGGgg, with its optional BBB) in `text`, or nothing.
std::string last_gts_heading(std::string_view text);

}  // namespace metcodes
