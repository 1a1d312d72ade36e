// The columns of the METAR and TAF tables, each with its value, so that one list serves both the schema and the rows.
// A sink has real, integer, flag, code, text and time, which take a column's name and title, and then the value.
#pragma once

#include <cmath>

#include "codec/aviation/report.h"
#include "codec/aviation/weather.h"
#include "tables/stations/stations.h"

namespace metcodes::aviation {

/// What follows from a set of conditions and its lists.
struct Summary {
  void sum_up(const Report& report, const Conditions& conditions);

  std::string weather, recent_weather;
  std::string_view cloud_amount;
  double cloud_cover = kMissing, cloud_base_height = kMissing, ceiling = kMissing;
};

/// The fewest and the most oktas that FEW, SCT, BKN or OVC stands for (15.9.1.1).
std::pair<double, double> oktas_of(std::string_view amount);

inline std::string_view name_of(Measure::Bound bound) {
  return bound == Measure::Bound::above ? "above" : bound == Measure::Bound::below ? "below" : "";
}

template <typename Sink>
void list_conditions(const Conditions& conditions, const Summary& summary, Sink& sink) {
  const Wind& wind = conditions.wind;
  const Visibility& visibility = conditions.visibility;
  sink.real("wind_direction", "Wind direction", "deg", wind.direction);
  sink.real("wind_speed", "Wind speed", "m/s", wind.speed.value);
  sink.text("wind_speed_bound", "Wind speed is above this", name_of(wind.speed.bound));
  sink.real("wind_gust", "Highest gust", "m/s", wind.gust.value);
  sink.text("wind_gust_bound", "Highest gust is above this", name_of(wind.gust.bound));
  sink.flag("wind_variable", "Wind direction is variable", wind.is_variable);
  sink.real("wind_direction_from", "Wind direction varies clockwise from", "deg", wind.varies_from);
  sink.real("wind_direction_to", "Wind direction varies clockwise to", "deg", wind.varies_to);
  sink.flag("cavok", "Cloud and visibility OK", conditions.cavok);
  sink.real("visibility", "Prevailing visibility", "m", visibility.prevailing.value);
  sink.text("visibility_bound", "Visibility is above or below this", name_of(visibility.prevailing.bound));
  sink.text("weather", "Weather, or NSW for its end", summary.weather);
  sink.text("cloud_amount", "Largest cloud amount, or the word in its place", summary.cloud_amount);
  sink.real("cloud_cover", "Total cloud cover, if the sky is clear or overcast", "%", summary.cloud_cover);
  sink.real("cloud_base_height", "Height of the lowest cloud base", "m", summary.cloud_base_height);
  sink.real("ceiling", "Height of the lowest broken or overcast layer, or vertical visibility", "m", summary.ceiling);
  sink.real("vertical_visibility", "Vertical visibility", "m", conditions.vertical_visibility);
}

template <typename Sink>
void list_head(const Report& report, const tables::Site* site, Sink& sink) {
  sink.text("station_name", "Station name", site != nullptr ? std::string_view(site->name) : "");
  sink.real("elevation", "Height of the station above mean sea level", "m",
            site != nullptr ? site->elevation : kMissing);
  sink.text("report_type", "Kind of report", report.keyword);
  sink.flag("corrected", "Is a correction", report.is_corrected);
  sink.flag("nil", "Is missing", report.is_nil);
}

template <typename Sink>
void list_texts(const Report& report, Sink& sink) {
  sink.text("remarks", "Remarks", report.remarks);
  sink.text("unparsed", "Groups that are not understood", report.unparsed);
  sink.text("report", "Text of the report", report.text);
}

template <typename Sink>
void list_metar(const Report& report, const tables::Site* site, const Summary& summary, Sink& sink) {
  const Visibility& visibility = report.observed.visibility;
  list_head(report, site, sink);
  sink.flag("automatic", "Is fully automatic", report.is_automatic);
  sink.real("air_temperature", "Air temperature", "K", report.air_temperature);
  sink.real("dewpoint_temperature", "Dewpoint temperature", "K", report.dewpoint_temperature);
  sink.real("altimeter_setting", "Altimeter setting (QNH)", "Pa", report.observed.altimeter_setting);
  sink.real("sea_level_pressure", "Pressure reduced to mean sea level", "Pa", report.sea_level_pressure);
  list_conditions(report.observed, summary, sink);
  sink.real("wind_gust_10min", "Highest gust of the past 10 minutes", "m/s", report.observed.wind.gust.value);
  sink.real("minimum_visibility", "Minimum visibility", "m", visibility.minimum);
  sink.real("minimum_visibility_direction", "Direction of the minimum visibility", "deg", visibility.minimum_direction);
  sink.real("maximum_visibility", "Maximum visibility", "m", visibility.maximum);
  sink.real("maximum_visibility_direction", "Direction of the maximum visibility", "deg", visibility.maximum_direction);
  sink.text("recent_weather", "Recent weather", summary.recent_weather);
  sink.real("sea_surface_temperature", "Sea surface temperature", "K", report.sea_temperature);
  sink.code("sea_state", "State of the sea", 22061, report.sea_state);
  sink.real("wave_height", "Significant wave height", "m", report.wave_height);
  list_texts(report, sink);
}

/// `base` is the forecast from the start of the validity.
template <typename Sink>
void list_taf(const Report& report, const tables::Site* site, const Conditions& base, const Summary& summary,
              Sink& sink) {
  ForecastTemperature highest, lowest;
  for (const ForecastTemperature& temperature : report.temperatures) {
    if (temperature.indicator == "TX" && !(temperature.value <= highest.value)) highest = temperature;
    if (temperature.indicator == "TN" && !(temperature.value >= lowest.value)) lowest = temperature;
  }
  list_head(report, site, sink);
  sink.flag("amended", "Is an amendment", report.is_amended);
  sink.flag("cancelled", "Cancels the forecast", report.is_cancelled);
  sink.time("valid_from", "Valid from (UTC)", report.valid_from);
  sink.time("valid_to", "Valid to (UTC)", report.valid_to);
  list_conditions(base, summary, sink);
  sink.real("max_temperature", "Forecast maximum temperature", "K", highest.value);
  sink.time("max_temperature_time", "Time of the maximum temperature (UTC)", highest.time);
  sink.real("min_temperature", "Forecast minimum temperature", "K", lowest.value);
  sink.time("min_temperature_time", "Time of the minimum temperature (UTC)", lowest.time);
  list_texts(report, sink);
}

template <typename Sink>
void list_period(const Period& period, bool is_of_taf, const Summary& summary, Sink& sink) {
  sink.text("change_indicator", "Kind of change", period.indicator);
  if (is_of_taf) sink.integer("probability", "Probability", "%", period.probability);
  sink.time("valid_from", "Valid from (UTC)", period.from);
  sink.time("valid_to", "Valid to (UTC)", period.to);
  const Conditions& conditions = period.conditions;
  list_conditions(conditions, summary, sink);
  if (is_of_taf) {
    sink.real("altimeter_setting", "Lowest altimeter setting (QNH)", "Pa", conditions.altimeter_setting);
    sink.real("wind_shear_height", "Height of the top of the wind shear", "m", conditions.shear_height);
    sink.real("wind_shear_direction", "Wind direction at that height", "deg", conditions.shear_wind.direction);
    sink.real("wind_shear_speed", "Wind speed at that height", "m/s", conditions.shear_wind.speed.value);
  }
  sink.text("period_text", "Text of the period", period.text);
}

template <typename Sink>
void list_cloud(const Cloud& cloud, Sink& sink) {
  const auto [fewest, most] = oktas_of(cloud.amount);
  sink.text("cloud_amount", "Cloud amount", cloud.amount);
  sink.integer("min_oktas", "Least that the amount stands for", "okta", fewest);
  sink.integer("max_oktas", "Most that the amount stands for", "okta", most);
  sink.real("cloud_base_height", "Height of the cloud base", "m", cloud.base);
  sink.text("cloud_type", "Cloud type", cloud.type);
}

template <typename Sink>
void list_weather(const Weather& weather, std::string_view description, bool is_observed, Sink& sink) {
  sink.text("weather", "Weather group", weather.group);
  sink.text("description", "Weather in words", description);
  sink.text("intensity", "Intensity", intensity_of(weather));
  sink.text("characteristic", "Descriptor of code table 4678", weather.descriptor);
  sink.text("phenomena", "Phenomena of code table 4678", weather.phenomena);
  sink.flag("in_vicinity", "Is in the vicinity", weather.is_in_vicinity);
  if (is_observed) sink.flag("recent", "Is recent, and has ended", weather.is_recent);
}

template <typename Sink>
void list_runway(const Runway& runway, Sink& sink) {
  using Subject = Runway::Subject;
  const char tendency = runway.tendency;
  sink.text("runway", "Runway", runway.designator);
  sink.text("subject", "What the group reports",
            runway.subject == Subject::state        ? "state"
            : runway.subject == Subject::wind_shear ? "wind shear"
                                                    : "visual range");
  sink.real("visual_range", "Runway visual range", "m", runway.range.value);
  sink.text("visual_range_bound", "Visual range is above or below this", name_of(runway.range.bound));
  sink.real("min_visual_range", "Lowest visual range of a minute", "m", runway.least_range.value);
  sink.text("min_visual_range_bound", "Lowest range is above or below this", name_of(runway.least_range.bound));
  sink.real("max_visual_range", "Highest visual range of a minute", "m", runway.greatest_range.value);
  sink.text("max_visual_range_bound", "Highest range is above or below this", name_of(runway.greatest_range.bound));
  sink.text("tendency", "Tendency of the visual range",
            tendency == 'U'   ? "upward"
            : tendency == 'D' ? "downward"
            : tendency == 'N' ? "no change"
                              : "");
  sink.code("deposit", "Runway deposits", 20086, runway.deposit);
  sink.code("contamination", "Extent of runway contamination", 20087, runway.contamination);
  sink.real("deposit_depth", "Depth of the deposit", "m", runway.depth);
  sink.real("friction_coefficient", "Friction coefficient", "", runway.friction);
  sink.text("braking_action", "Braking action", runway.braking_action);
  sink.flag("cleared", "Contamination has ceased", runway.is_cleared);
  sink.flag("closed", "Is closed by snow, or for clearing", runway.is_closed);
}

template <typename Sink>
void list_temperature(const ForecastTemperature& temperature, Sink& sink) {
  sink.text("indicator", "TX for a maximum, TN for a minimum", temperature.indicator);
  sink.time("valid_time", "Valid at (UTC)", temperature.time);
  sink.real("air_temperature", "Forecast air temperature", "K", temperature.value);
}

}  // namespace metcodes::aviation
