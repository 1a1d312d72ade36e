#include "sql/archive/styles/standard_style.h"

#include <algorithm>
#include <array>

#include "codec/error.h"
#include "codec/observations/schema/standard_layers.h"
#include "sql/archive/styles/qml.h"
#include "sql/archive/styles/weather_symbols.h"

namespace metcodes::sql {
namespace {

using Rules = std::vector<qml::Rule>;

constexpr int kMillion = 1'000'000;
constexpr const char *kBlack = "0,0,0", *kGrey = "130,130,130";
constexpr const char* kHasWind = "(wind_speed IS NOT NULL OR wind_direction IS NOT NULL)";

// The values from `from` up to the next class's.
struct Class {
  const char* label;
  double from;
  const char* colour;
};

std::string filter_of(std::string_view column, std::span<const Class> classes, std::size_t i) {
  const std::string from = concat(column, " >= ", classes[i].from);
  return i + 1 == classes.size() ? from : concat(from, " AND ", column, " < ", classes[i + 1].from);
}

Rules surface_rules() {
  constexpr int kFigures = 4 * kMillion, kBarbs = 15 * kMillion;
  constexpr std::array kTemperatures{
      Class{"Below -20 °C", 0, "84,39,143"},        Class{"-20 to -10 °C", 253.15, "49,84,180"},
      Class{"-10 to 0 °C", 263.15, "84,170,220"},   Class{"0 to 10 °C", 273.15, "90,180,110"},
      Class{"10 to 20 °C", 283.15, "230,195,50"},   Class{"20 to 30 °C", 293.15, "240,125,40"},
      Class{"30 °C and above", 303.15, "190,20,40"}};
  // Code table 0877: a direction of 0 is no direction, and north is 360.
  const std::string direction = "nullif(wind_direction, 0)";
  const std::string figures = figure_beside("round(air_temperature - 273.15)", "200,0,0", -2, -1.8) +
                              figure_beside("round(dewpoint_temperature - 273.15)", "0,120,0", -2, 1.8) +
                              figure_beside("lpad(round(sea_level_pressure / 10) % 1000, 3, '0')", kBlack, 2, -1.8);
  Rules rules{{"Wind (knots)", concat("wind_speed IS NOT NULL OR ", direction, " IS NOT NULL"),
               wind_barb(direction, "20,40,110", 7.5, kStationRadius), 0, kBarbs},
              {"Cloud cover", "cloud_cover IS NOT NULL", station_circle(), 0, kBarbs},
              {"Cloud cover not known", "cloud_cover IS NULL", place_mark(), 0, kBarbs},
              {"Temperature, dew point (°C) and pressure", "", figures, 0, kFigures},
              {"No temperature", "air_temperature IS NULL", place_mark(), kBarbs + 1}};
  for (std::size_t i = 0; i < kTemperatures.size(); ++i) {
    rules.push_back({kTemperatures[i].label, filter_of("air_temperature", kTemperatures, i),
                     dot(kTemperatures[i].colour), kBarbs + 1});
  }
  return rules;
}

// A sounding's thousands of levels lie almost on one spot, so the legend chooses among them.
Rules upper_air_rules() {
  const auto barbs = [](std::string label, const std::string& filter, const char* colour, bool is_on) {
    return qml::Rule{.label = std::move(label),
                     .filter = concat(filter, " AND ", kHasWind),
                     .layers = wind_barb("wind_direction", colour, 6.5, 0),
                     .is_on = is_on};
  };
  constexpr std::array kLevels{Class{"925 hPa", 92500, "140,80,20"}, Class{"850 hPa", 85000, "200,100,0"},
                               Class{"700 hPa", 70000, "0,130,60"},  Class{"500 hPa", 50000, kBlack},
                               Class{"300 hPa", 30000, "0,110,190"}, Class{"250 hPa", 25000, "110,50,170"},
                               Class{"200 hPa", 20000, "190,30,120"}};
  constexpr const char* kIsProfile = "platform IS NOT 'aircraft'";
  Rules rules{{"Place of a level or report", "", place_mark()}};
  for (const Class& level : kLevels) {
    rules.push_back(barbs(concat("Wind at ", level.label), concat(kIsProfile, " AND pressure = ", level.from),
                          level.colour, level.from == 50000));
  }
  rules.push_back(
      barbs("Wind at 5 to 6 km, with no pressure",
            concat(kIsProfile, " AND pressure IS NULL AND ", "coalesce(geopotential_height, altitude) >= 5000 AND ",
                   "coalesce(geopotential_height, altitude) < 6000"),
            "80,80,80", true));
  rules.push_back(barbs("Wind from aircraft, at any height", "platform = 'aircraft'", "20,90,170", true));
  rules.push_back(barbs("Wind at every level", kIsProfile, kGrey, false));
  return rules;
}

Rules satellite_wind_rules() {
  constexpr int kBarbs = 10 * kMillion;
  constexpr std::array kSpeeds{Class{"Below 5 m/s", 0, "110,160,210"},  Class{"5 to 10 m/s", 5, "30,100,180"},
                               Class{"10 to 15 m/s", 10, "20,150,100"}, Class{"15 to 25 m/s", 15, "205,135,0"},
                               Class{"25 to 40 m/s", 25, "215,60,30"},  Class{"40 m/s and above", 40, "130,20,130"}};
  constexpr const char* kPoints = "wind_direction IS NOT NULL AND wind_speed >= 0.25";
  Rules rules{{"Calm, or no wind", concat("NOT coalesce(", kPoints, ", false)"), place_mark()}};
  for (std::size_t i = 0; i < kSpeeds.size(); ++i) {
    const std::string filter = filter_of("wind_speed", kSpeeds, i);
    rules.push_back({kSpeeds[i].label, concat(filter, " AND ", kPoints), wind_arrow(kSpeeds[i].colour), kBarbs + 1});
  }
  for (std::size_t i = 0; i < kSpeeds.size(); ++i) {
    rules.push_back({concat(kSpeeds[i].label, ", as barbs in knots"), filter_of("wind_speed", kSpeeds, i),
                     wind_barb("wind_direction", kSpeeds[i].colour, 5, 0), 0, kBarbs});
  }
  return rules;
}

Rules rules_of(std::string_view layer) {
  if (layer == "surface") return surface_rules();
  if (layer == "upper_air") return upper_air_rules();
  return layer == "satellite_winds" ? satellite_wind_rules() : Rules();
}

}  // namespace

std::optional<std::string> standard_style(std::string_view layer) {
  const auto layers = standard::layers();
  const auto found = std::ranges::find_if(layers, [&](const auto& each) { return each.table.name == layer; });
  if (found == layers.end()) return std::nullopt;
  std::string aliases;
  for (const Column& column : found->table.columns())
    aliases += concat("<alias field=", qml::attribute(column.name), " name=", qml::attribute(column.alias()), "/>\n");
  const Rules rules = rules_of(layer);
  // Mode 1 is "single field with date and time".
  return concat(R"(<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories=")",
                rules.empty() ? "" : "Symbology|", R"(Fields|Temporal">
<temporal enabled="1" mode="1" startField="time" limitMode="0" accumulate="0" fixedDuration="0" durationUnit="min"/>
)",
                rules.empty() ? "" : qml::renderer(rules), "<aliases>\n", aliases, "</aliases>\n</qgis>\n");
}

}  // namespace metcodes::sql
