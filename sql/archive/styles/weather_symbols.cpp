#include "sql/archive/styles/weather_symbols.h"

#include <array>

#include "codec/error.h"
#include "sql/archive/styles/qml.h"

namespace metcodes::sql {
namespace {

constexpr double kStroke = 0.22;  // mm

std::string base64(std::string_view text) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string digits;
  for (std::size_t at = 0; at < text.size(); at += 3) {
    const std::string_view group = text.substr(at, 3);
    unsigned bits = 0;
    for (std::size_t i = 0; i < 3; ++i)
      bits = bits << 8 | (i < group.size() ? static_cast<unsigned char>(group[i]) : 0);
    for (std::size_t i = 0; i < 4; ++i) digits += i <= group.size() ? kDigits[bits >> (18 - 6 * i) & 63] : '=';
  }
  return digits;
}

// An SVG picture 100 units square, with the point in its middle.
struct Picture {
  double size;  // mm
  std::string colour;
  std::string elements;    // those that the legend shows
  std::string expression;  // gives each feature's elements, unless it is empty
  std::string angle;       // an expression, or empty
};

std::string layer_of(const Picture& picture) {
  const std::string start =
      concat(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="-50 -50 100 100">)",
             R"x(<g fill="param(fill)" stroke="param(outline)" stroke-linejoin="round" stroke-width=")x",
             100 * kStroke / picture.size, "\">");
  constexpr const char* kEnd = "</g></svg>";
  qml::Settings expressions;
  if (!picture.expression.empty()) {
    expressions.emplace_back(
        "name", concat("'base64:' || to_base64('", start, "' || ", picture.expression, " || '", kEnd, "')"));
  }
  if (!picture.angle.empty()) expressions.emplace_back("angle", picture.angle);
  return qml::symbol_layer("SvgMarker",
                           {{"name", "base64:" + base64(start + picture.elements + kEnd)},
                            {"size", concat(picture.size)},
                            {"color", picture.colour},
                            {"outline_color", picture.colour}},
                           expressions);
}

qml::Settings disc(const char* size, const std::string& colour) {
  return {{"name", "circle"}, {"size", size}, {"color", colour}, {"outline_style", "no"}};
}

std::string repeated(const std::string& count, const char* text) {
  return concat("replace(rpad('', ", count, ", 'x'), 'x', '", text, "')");
}

}  // namespace

std::string wind_barb(const std::string& direction, const std::string& colour, double length, double gap) {
  constexpr double kShaft = 42;  // units of the picture
  const double size = 100 * length / kShaft, start = kShaft * gap / length;
  const double ring = kShaft * (gap + 0.7) / length;
  const std::string circle = concat(R"(<circle fill="none" r=")", ring, '"');
  // QGIS drops a picture that is no wider than a pixel, as a bare shaft would be without the unseen circle.
  const std::string shaft =
      concat(R"(<circle r="20" fill-opacity="0" stroke="none"/><path d="M0 )", -start, 'V', -kShaft, "m0 0");
  // From the tip inwards. A half feather by itself is set in, so that it can't be taken for a whole one.
  const std::string feathers =
      concat(repeated("floor(@fives / 10)", "h15l-15 7z m0 7"), " || if(@fives >= 10, 'm0 4.5', '') || ",
             repeated("floor(@fives % 10 / 2)", "l15 -6m-15 10.5"),
             " || if(@fives = 1, 'm0 5.5', '') || if(@fives % 2 = 1, 'l8 -3.2', '')");
  const std::string content =
      concat("CASE WHEN wind_speed < 0.25 THEN '", circle, "/>' WHEN ", direction, " IS NULL THEN '", circle,
             R"( stroke-dasharray="3.5"/>' WHEN wind_speed IS NULL THEN ')", shaft, R"(m-4 -4l8 8m0 -8l-8 8"/>' )",
             "ELSE with_variable('fives', min(round(wind_speed * 3600 / 1852 / 5), 60), '", shaft, "' || ", feathers,
             R"x( || if(y(start_point($geometry)) < 0, '" transform="scale(-1 1)"/>', '"/>')) END)x");
  return qml::facing_north(layer_of({.size = size,
                                     .colour = colour,
                                     .elements = R"(<path fill="none" d="M42 0H8l-6 -15m10.5 15l-3.2 -8"/>)",
                                     .expression = content,
                                     .angle = qml::bearing(concat("coalesce(", direction, ", 0)"))}));
}

std::string wind_arrow(const std::string& colour) {
  return qml::facing_north(layer_of({.size = 3,
                                     .colour = colour,
                                     .elements = R"(<path d="M0 46V-12h-14L0 -44L14 -12H0"/>)",
                                     .angle = qml::bearing("wind_direction + 180")}));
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
      concat(R"('<circle r="44" fill="#fff"/><path d="' || array()", fillings, ")[", kOktas, R"(] || '"/>')");
  return layer_of({.size = size,
                   .colour = "0,0,0",
                   .elements = concat(R"(<circle r="44" fill="#fff"/><path d=")", kFillings[2], R"("/>)"),
                   .expression = content});
}

std::string figure_beside(const std::string& expression, const std::string& colour, double x, double y) {
  constexpr const char *kLeft = "0", *kRight = "2";
  return qml::symbol_layer("FontMarker",
                           {{"font", "Sans Serif"},
                            {"chr", "0"},
                            {"size", "2.4"},
                            {"color", colour},
                            {"outline_width", "0"},
                            {"offset", concat(x, ',', y)},
                            {"horizontal_anchor_point", x < 0 ? kRight : kLeft}},
                           {{"char", concat("coalesce(to_string(", expression, "), ' ')")}});
}

std::string dot(const std::string& colour) { return qml::symbol_layer("SimpleMarker", disc("1.5", colour)); }

std::string place_mark() { return qml::background_layer("SimpleMarker", disc("0.9", "110,110,110")); }

}  // namespace metcodes::sql
