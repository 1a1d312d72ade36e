// The symbols of a weather chart, as layers of a QGIS marker over the standard layers' columns. They need no file of
// pictures.
#pragma once

#include <string>

namespace metcodes::sql {

/// A shaft that points to where the wind comes from, with a pennant for each 50 knots, a feather for each 10 and a
/// half for 5. They lie towards low pressure, so they are mirrored south of the equator. The shaft starts `gap` mm
/// from the point. A calm is a ring, a wind with no direction a broken ring, and one with no speed ends in a cross.
/// `direction` is an expression that is NULL if there is none.
std::string wind_barb(const std::string& direction, const std::string& colour, double length, double gap);

/// An arrow that flies with the wind.
std::string wind_arrow(const std::string& colour);

/// The station's circle, filled by oktas. The cloud cover must be known.
std::string station_circle();
inline constexpr double kStationRadius = 1.3;

/// Text at `x` mm to the right of the point and `y` mm below it, growing away from it.
std::string figure_beside(const std::string& expression, const std::string& colour, double x, double y);

std::string dot(const std::string& colour);

/// A small grey dot for a report that lacks what is drawn. Another at the same place that has it covers this one.
std::string place_mark();

}  // namespace metcodes::sql
