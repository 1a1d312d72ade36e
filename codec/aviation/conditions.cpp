#include "codec/aviation/conditions.h"

#include <cmath>

#include "codec/aviation/weather.h"
#include "tables/text.h"

namespace metcodes::aviation {
namespace {

constexpr int kFullCircle = 360;
constexpr double kMile = 1609.344;
constexpr Measure kTenKilometresOrMore{10000, Measure::Bound::above};

bool take_speed(Cursor& cursor, Measure& speed) {
  if (cursor.take("//")) return true;
  if (cursor.take("P")) speed.bound = Measure::Bound::above;
  speed.value = cursor.take_figures(2, 3);
  return speed.value >= 0;
}

double take_compass_point(Cursor& cursor) {
  int degrees = 0;
  for (const std::string_view point : {"NE", "E", "SE", "S", "SW", "W", "NW", "N"}) {
    degrees += 45;
    if (cursor.rest() == point && cursor.take(point)) return degrees;
  }
  return kMissing;
}

// 15.9.1. An automatic station writes solidi for what it can't tell, and some others add any genus, as all once did.
std::optional<Cloud> parse_cloud(std::string_view group) {
  Cursor cursor(group);
  Cloud cloud{cursor.take_any({"FEW", "SCT", "BKN", "OVC"})};
  if (cloud.amount.empty() && !cursor.take("///")) return std::nullopt;
  if (const int height = cursor.take_figures(3); height >= 0)
    cloud.base = metres_from_feet(100 * height);
  else if (!cursor.take("///") && !is_one_of(group, {"///CB", "///TCU"}))
    return std::nullopt;
  cloud.type = cursor.take_any({"CB", "TCU", "CU", "SC", "ST", "NS", "AC", "AS", "CI", "CC", "CS"});
  if (cloud.type.empty()) cursor.take("///");
  return cursor.empty() ? std::optional(cloud) : std::nullopt;
}

// 3/4 of a mile. Two figures above the line have lost the space between them: 11/2 is 1 1/2.
double take_miles_in_fraction(Cursor& cursor, int above) {
  const int below = cursor.take_figures(1, 2);
  if (below != 2 && below != 4 && below != 8 && below != 16) return kMissing;
  const int whole = above > below ? above / 10 : 0;
  above -= 10 * whole;
  return above > 0 && above < below ? whole + static_cast<double>(above) / below : kMissing;
}

}  // namespace

Measure::Bound take_bound(Cursor& cursor) {
  return cursor.take("P") ? Measure::Bound::above : cursor.take("M") ? Measure::Bound::below : Measure::Bound::exact;
}

std::optional<Wind> parse_wind(std::string_view group) {
  if (group.size() < sizeof "00000KT" - 1) return std::nullopt;
  Cursor cursor(group);
  Wind wind{.is_given = true, .is_variable = cursor.take("VRB")};
  if (!wind.is_variable && !cursor.take("///")) {
    wind.direction = cursor.take_figures(3);
    if (wind.direction < 0 || wind.direction > kFullCircle) return std::nullopt;
  }
  if (!take_speed(cursor, wind.speed) || (cursor.take("G") && !take_speed(cursor, wind.gust))) return std::nullopt;
  const std::string_view unit = cursor.rest();
  const double metres_an_hour = unit == "KT" || unit == "KTS" ? 1852 : unit == "MPS" ? 3600 : unit == "KMH" ? 1000 : 0;
  if (metres_an_hour == 0) return std::nullopt;
  for (Measure* speed : {&wind.speed, &wind.gust}) speed->value = speed->value * metres_an_hour / 3600;
  return wind;
}

bool is_condition(std::string_view group) {
  return parse_wind(group) || parse_cloud(group) || parse_weather(group) ||
         is_one_of(group, {"CAVOK", "NSC", "NCD", "SKC", "CLR", "NSW"});
}

bool is_like_an_indicator(std::string_view group) {
  if (group.size() < 4 || group.size() > 7) return false;
  const std::size_t most = group.size() == 4 ? 1 : 2;
  return group == "PROB" || tables::edit_distance(group, "BECMG") <= most ||
         tables::edit_distance(group, "TEMPO") <= most;
}

ConditionsReader::ConditionsReader(Report& report, Conditions& conditions) : report_(report), conditions_(conditions) {
  conditions.weather.first = static_cast<std::uint32_t>(report.weather.size());
  conditions.clouds.first = static_cast<std::uint32_t>(report.clouds.size());
}

void ConditionsReader::refuse(std::string_view group) {
  report_.leave_unparsed(group);
  const bool has_sky = conditions_.clouds.count != 0 || !conditions_.sky.empty() || conditions_.cavok;
  const bool is_visibility = group == "9999" || group == "CAVOK" || (has_shape(group, "9999") && group.ends_with("00"));
  const bool is_second_wind = parse_wind(group) && (report_.is_taf() || conditions_.visibility.is_given);
  is_astray_ = is_astray_ || is_second_wind || (is_visibility && has_sky) || is_like_an_indicator(group);
}

bool ConditionsReader::take(Groups& groups) {
  if (is_astray_) return false;
  const std::string_view group = groups.front();
  if (take_wind(group)) {
    after_wind_ = groups.skip().front().data();
    return true;
  }
  // Four figures before the wind are a time in some old form.
  if (!conditions_.wind.is_given && has_shape(group, "9999") && parse_wind(groups.second())) return false;
  if (take_metres(group, group.data() == after_wind_)) {
    groups.skip();
    return true;
  }
  if (take_miles(groups)) return true;
  if (group.empty() || is_figure(group[0]) || group[0] == 'Q' || group[0] == 'A')
    return false;  // as no other starts so
  if (!take_sky(group)) {
    const auto weather = parse_weather(group);
    if (!weather || weather->is_recent) return false;
    report_.weather.push_back(*weather);
    ++conditions_.weather.count;
  }
  pass_visibility();
  groups.skip();
  return true;
}

bool ConditionsReader::take_wind(std::string_view group) {
  Wind& wind = conditions_.wind;
  if (!wind.is_given) {
    // Five solidi are a wind only where nothing has come yet; later they are the temperatures.
    const bool is_first = !conditions_.visibility.is_given && !is_past_visibility_;
    if (const auto found = is_first && group == "/////" ? Wind{.is_given = true} : parse_wind(group)) {
      wind = *found;
      return true;
    }
  }
  if (group == "///V///") return true;
  if (!has_shape(group, "999V999") || !std::isnan(wind.varies_from)) return false;
  Cursor cursor(group);
  const int from = cursor.take_figures(3), to = cursor.take("V") ? cursor.take_figures(3) : -1;
  if (from > kFullCircle || to > kFullCircle) return false;
  wind.varies_from = from;
  wind.varies_to = to;
  return true;
}

// 15.6. Before 2004 the first group was the minimum with its direction, and a second one the maximum.
bool ConditionsReader::take_metres(std::string_view group, bool follows_wind) {
  if (is_past_visibility_) return false;
  Visibility& visibility = conditions_.visibility;
  if (is_one_of(group, {"////", "////NDV", "////SM"})) return visibility.is_given = true;
  Cursor cursor(group);
  const int metres = cursor.take_figures(4);
  if (metres < 0) return false;
  const double direction = cursor.take("NDV") ? kMissing : take_compass_point(cursor);
  // Figures that are no step of the scale are more likely a piece of a damaged group, unless they are just in place.
  if (!cursor.empty() || (metres != 9999 && metres % 25 != 0 && !follows_wind && std::isnan(direction))) return false;
  const Measure measure = metres == 9999 ? kTenKilometresOrMore : Measure{static_cast<double>(metres)};
  if (!visibility.is_given) {
    visibility.is_given = true;
    visibility.prevailing = measure;
    if (std::isnan(direction)) return true;
  } else if (!std::isnan(visibility.minimum)) {
    if (std::isnan(direction) || measure.value <= visibility.minimum || !std::isnan(visibility.maximum)) return false;
    visibility.maximum = measure.value;
    visibility.maximum_direction = direction;
    return true;
  } else if (!(measure.value < visibility.prevailing.value)) {
    return false;
  }
  visibility.minimum = measure.value;
  visibility.minimum_direction = direction;
  return true;
}

bool ConditionsReader::take_miles(Groups& groups) {
  if (conditions_.visibility.is_given) return false;
  Groups rest = groups;
  Cursor cursor(rest.take());
  const Measure::Bound bound = take_bound(cursor);
  const int number = cursor.take_figures(1, 3);
  if (number < 0) return false;
  double distance = number;
  if (cursor.empty() && number < 10 && has_shape(rest.front(), "9/9SM")) {
    cursor = Cursor(rest.take());
    const int above = cursor.take_figures(1);
    distance += cursor.take("/") ? take_miles_in_fraction(cursor, above) : kMissing;
  } else if (cursor.take("/")) {
    distance = take_miles_in_fraction(cursor, number);
  }
  if (std::isnan(distance) || !is_one_of(cursor.rest(), {"SM", "KM"})) return false;
  conditions_.visibility = {true, {distance * (cursor.rest() == "SM" ? kMile : 1000), bound}};
  groups = rest;
  return true;
}

bool ConditionsReader::take_sky(std::string_view group) {
  if (const auto cloud = parse_cloud(group)) {
    if (!cloud->amount.empty() || !cloud->type.empty() || !std::isnan(cloud->base)) {
      report_.clouds.push_back(*cloud);
      ++conditions_.clouds.count;
    }
    return true;
  }
  if (group == "NSW") return conditions_.no_significant_weather = true;
  if (group == "CAVOK" && !conditions_.visibility.is_given) {
    conditions_.visibility = {true, kTenKilometresOrMore};
    return conditions_.cavok = true;
  }
  if (!conditions_.sky.empty()) return false;
  if (has_shape(group, "VV999") || group == "VV///") {
    if (const int height = Cursor(group.substr(2)).take_figures(3); height >= 0)
      conditions_.vertical_visibility = metres_from_feet(100 * height);
    conditions_.sky = "VV";
  } else if (is_one_of(group, {"NSC", "NCD", "SKC", "CLR"})) {
    conditions_.sky = group;
  }
  return !conditions_.sky.empty();
}

}  // namespace metcodes::aviation
