#include "sql/archive/weather_symbols.h"

#include <array>

#include "codec/error.h"
#include "sql/archive/qml.h"

namespace metcodes::sql {
namespace {

// A picture 100 units square with the point in its middle. `content` is an expression that gives its elements.
std::string picture(const std::string& content, double size, double stroke_mm) {
  return concat(R"('base64:' || to_base64('<svg xmlns="http://www.w3.org/2000/svg" viewBox="-50 -50 100 100">)",
                R"x(<g fill="param(fill)" stroke="param(outline)" stroke-linejoin="round" stroke-width=")x",
                100 * stroke_mm / size, "\">' || ", content, " || '</g></svg>')");
}

// `sample` is what the legend shows.
std::string picture_layer(const std::string& expression, const std::string& sample, double size,
                          const std::string& colour, qml::Settings expressions = {}) {
  expressions.emplace_back("name", expression);
  return qml::symbol_layer("SvgMarker",
                           {{"name", sample}, {"size", concat(size)}, {"color", colour}, {"outline_color", colour}},
                           expressions);
}

std::string repeated(const std::string& count, const char* text) {
  return concat("replace(rpad('', ", count, ", 'x'), 'x', '", text, "')");
}

}  // namespace

std::string wind_barb(const std::string& direction, const std::string& colour, double length, double gap) {
  constexpr double kShaft = 42, kStroke = 0.22;  // units of the picture, and mm
  const double size = 100 * length / kShaft, start = kShaft * gap / length;
  const double ring = kShaft * (gap + 0.7) / length;
  const std::string circle = concat(R"(<circle fill="none" r=")", ring, '"');
  const std::string shaft = concat(R"(<path d="M0 )", -start, 'V', -kShaft);
  // From the tip inwards. A half feather by itself is set in, so that it can't be taken for a whole one.
  const std::string feathers =
      concat(repeated("floor(@fives / 10)", "h15l-15 7z m0 7"), " || if(@fives >= 10, 'm0 4.5', '') || ",
             repeated("floor(@fives % 10 / 2)", "l15 -6m-15 10.5"),
             " || if(@fives = 1, 'm0 5.5', '') || if(@fives % 2 = 1, 'l8 -3.2', '')");
  const std::string content =
      concat("CASE WHEN wind_speed < 0.25 THEN '", circle, "/>' WHEN ", direction, " IS NULL THEN '", circle,
             R"( stroke-dasharray="3.5"/>' WHEN wind_speed IS NULL THEN ')", shaft, R"(m-4 -4l8 8m0 -8l-8 8"/>' )",
             "ELSE with_variable('fives', min(round(wind_speed * 3600 / 1852 / 5), 60), '", shaft, "m0 0' || ",
             feathers, R"x( || if(y(start_point($geometry)) < 0, '" transform="scale(-1 1)"/>', '"/>')) END)x");
  return qml::facing_north(picture_layer(picture(content, size, kStroke), "", size, colour,
                                         {{"angle", qml::bearing(concat("coalesce(", direction, ", 0)"))}}));
}

std::string wind_arrow(const std::string& colour) {
  return qml::facing_north(qml::symbol_layer(
      "SimpleMarker", {{"name", "arrow"}, {"size", "2.2"}, {"color", colour}, {"outline_style", "no"}},
      {{"angle", qml::bearing("wind_direction + 180")}}));
}

std::string station_circle() {
  constexpr const char* kOktas =
      "if(cloud_cover <= 0, 0, if(cloud_cover >= 100, 8, clamp(1, round(cloud_cover / 12.5), 7)))";
  constexpr std::array kFillings{"M0 0",
                                 "M0 -44V44",
                                 "M0 0V-44A44 44 0 0 1 44 0z",
                                 "M0 0V-44A44 44 0 0 1 44 0zV44",
                                 "M0 -44A44 44 0 0 1 0 44z",
                                 "M0 -44A44 44 0 0 1 0 44zM0 0H-44",
                                 "M0 0V-44A44 44 0 1 1 -44 0z",
                                 "M14 -42A44 44 0 0 1 14 42zM-14 -42A44 44 0 0 0 -14 42z",
                                 "M0 -44A44 44 0 0 1 0 44A44 44 0 0 1 0 -44z"};
  std::string fillings;
  for (const char* path : kFillings) fillings += concat(fillings.empty() ? "'" : ", '", path, "'");
  const double size = 100 * kStationRadius / 44;
  const std::string content =
      concat(R"(if(cloud_cover IS NULL, '<circle r="14"/>', '<circle r="44" fill="#fff"/><path d="' || array()",
             fillings, ")[", kOktas, R"(] || '"/>'))");
  return picture_layer(picture(content, size, 0.22), "", size, "0,0,0");
}

std::string figure_beside(const std::string& expression, const std::string& colour, double x, double y) {
  constexpr const char *kLeft = "0", *kRight = "2";
  return qml::symbol_layer("FontMarker",
                           {{"font", "Sans Serif"},
                            {"chr", " "},
                            {"size", "2.4"},
                            {"color", colour},
                            {"outline_width", "0"},
                            {"offset", concat(x, ',', y)},
                            {"horizontal_anchor_point", x < 0 ? kRight : kLeft}},
                           {{"char", concat("coalesce(to_string(", expression, "), ' ')")}});
}

std::string dot(double size, const std::string& colour) {
  return qml::symbol_layer("SimpleMarker",
                           {{"name", "circle"}, {"size", concat(size)}, {"color", colour}, {"outline_style", "no"}});
}

}  // namespace metcodes::sql
