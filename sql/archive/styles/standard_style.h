// The default styles of the standard layers in QGIS.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace metcodes::sql {

/// A whole style (QML), which names the fields and hands `time` to the temporal controller. That of `surface` is also a
/// station plot, and those of `upper_air` and `satellite_winds` draw the wind. Empty if `layer` is not a standard one.
std::optional<std::string> standard_style(std::string_view layer);

}  // namespace metcodes::sql
