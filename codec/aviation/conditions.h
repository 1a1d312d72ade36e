// The groups that observations, trends and TAFs share: wind, visibility, weather and cloud (15.5 to 15.10).
#pragma once

#include <optional>

#include "codec/aviation/cursor.h"
#include "codec/aviation/report.h"

namespace metcodes::aviation {

/// Heights are reported in hundreds of feet, and North America's runway visual range in feet.
constexpr double metres_from_feet(int feet) { return feet * 3048 / 10000.0; }
constexpr double pascals_from_hundredths_of_an_inch(int hundredths) { return hundredths * 33.86389; }
constexpr double kelvins_from_tenths(int tenths_of_celsius) { return (tenths_of_celsius * 10 + 27315) / 100.0; }

/// Whole degrees Celsius, with M for minus.
inline std::optional<double> take_temperature(Cursor& cursor) {
  Cursor rest = cursor;
  const bool is_negative = rest.take("M");
  const int degrees = rest.take_figures(2);
  if (degrees < 0) return std::nullopt;
  cursor = rest;
  return kelvins_from_tenths(is_negative ? -10 * degrees : 10 * degrees);
}

/// P or M before a value.
Measure::Bound take_bound(Cursor& cursor);

std::optional<Wind> parse_wind(std::string_view group);

/// Whether it is a whole group of wind, weather or cloud, which no other text is likely to be.
bool is_condition(std::string_view group);

/// Whether it is BECMG, TEMPO or PROB, or one of the first two with a slip in it.
bool is_like_an_indicator(std::string_view group);

/// Reads the groups of one set of conditions. Each element is taken once, and only in a place where it can stand, so
/// that a stray group never replaces a good one.
class ConditionsReader {
 public:
  /// Weather and clouds go to the end of the report's lists.
  ConditionsReader(Report& report, Conditions& conditions);

  /// Takes the next group, or two for 1 1/2SM. False, with nothing taken, if it is not one that can come now.
  bool take(Groups& groups);

  /// Says that a group has come which follows the visibility, so that four figures can't be one any more.
  void pass_visibility() { is_past_visibility_ = true; }

  /// Leaves a group unparsed that nobody has taken. If it shows that a change has begun whose indicator is damaged, or
  /// another station's report, no later group is taken.
  void refuse(std::string_view group);
  bool is_astray() const { return is_astray_; }

 private:
  bool take_wind(std::string_view group);
  bool take_metres(std::string_view group, bool follows_wind);
  bool take_miles(Groups& groups);
  bool take_sky(std::string_view group);

  Report& report_;
  Conditions& conditions_;
  bool is_past_visibility_ = false, is_astray_ = false;
  const char* after_wind_ = nullptr;
};

}  // namespace metcodes::aviation
