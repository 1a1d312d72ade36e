#include "codec/observations/rows/report_columns.h"

#include <utility>

#include "codec/aviation/cursor.h"

namespace metcodes::aviation {

std::pair<double, double> oktas_of(std::string_view amount) {
  if (amount == "FEW") return {1, 2};
  if (amount == "SCT") return {3, 4};
  if (amount == "BKN") return {5, 7};
  if (amount == "OVC") return {8, 8};
  return {kMissing, kMissing};
}

void Summary::sum_up(const Report& report, const Conditions& conditions) {
  weather = conditions.no_significant_weather ? "NSW" : "";
  recent_weather.clear();
  for (const Weather& one : std::span(report.weather).subspan(conditions.weather.first, conditions.weather.count)) {
    if (one.descriptor.empty() && one.phenomena.empty()) continue;
    std::string& list = one.is_recent ? recent_weather : weather;
    list.append(list.empty() ? "" : " ").append(one.group.substr(one.is_recent ? 2 : 0));
  }

  // Layers come from the lowest up (15.9.1.4), so below one of unknown height the lowest is not known either.
  double most_oktas = 0;
  bool has_base = false, has_ceiling = false;
  cloud_amount = conditions.sky;
  cloud_base_height = kMissing;
  ceiling = conditions.vertical_visibility;
  for (const Cloud& cloud : std::span(report.clouds).subspan(conditions.clouds.first, conditions.clouds.count)) {
    const double oktas = oktas_of(cloud.amount).first;
    if (oktas > most_oktas && conditions.sky != "VV") cloud_amount = cloud.amount;
    most_oktas = std::fmax(most_oktas, oktas);
    if (cloud.amount.empty() && std::isnan(cloud.base)) continue;
    if (!std::exchange(has_base, true) || cloud.base < cloud_base_height) cloud_base_height = cloud.base;
    if (oktas >= 5 && ((!std::exchange(has_ceiling, true) && conditions.sky != "VV") || cloud.base < ceiling))
      ceiling = cloud.base;
  }
  // A layer's amount is only a range, and high cloud goes unreported, so any other total would be a guess.
  const bool is_clear = conditions.clouds.count == 0 && is_one_of(cloud_amount, {"SKC", "CLR", "NCD"});
  cloud_cover = cloud_amount == "OVC" ? 100 : is_clear ? 0 : kMissing;
}

}  // namespace metcodes::aviation
