#include "codec/observations/rows/standard_values.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "codec/observations/schema/meanings.h"
#include "tables/common_codes.h"

namespace metcodes::standard {
namespace {

double past_minutes(const Period& period) {
  if (std::isnan(period.start)) return kMissing;
  return period.end == 0 && !period.in_months ? -period.start / 60 : 0;
}

double value_of(const Subject& subject, const Candidate& candidate) {
  switch (subject.kind) {
    case Subject::Kind::value:
      return candidate.value;
    case Subject::Kind::sensor_height:
      return candidate.qualifiers.sensor_height;
    case Subject::Kind::past_minutes:
      return past_minutes(candidate.qualifiers.period);
    case Subject::Kind::qualifier:
      break;
  }
  return candidate.in_force.qualifiers()[subject.qualifier];
}

// The direction is that which the wind comes from: 360 for north, and 0 for a calm.
double wind(const Action& action, const Candidate& candidate) {
  static const std::uint8_t eastward = qualifier_index("eastward_wind");
  const double u = action.unit(candidate.in_force.qualifiers()[eastward]), v = action.unit(candidate.value);
  if (action.rule->conversion == Conversion::speed || (u == 0 && v == 0)) return std::hypot(u, v);
  const double degrees = std::atan2(-u, -v) / std::numbers::pi * 180;
  return degrees <= 0 ? degrees + 360 : degrees;
}

double from_band(Conversion conversion, const Candidate& candidate) {
  const Band* const band = candidate.in_force.band();
  if (band == nullptr) return kMissing;
  if (conversion == Conversion::band_scale)
    return band->scale >= 0 ? candidate.value / power_of_ten(static_cast<int>(std::min(band->scale, 99.0))) : kMissing;
  return band->first_wave_number + (band->last_wave_number - band->first_wave_number) *
                                       (candidate.value - band->first_channel) /
                                       (band->last_channel - band->first_channel);
}

double number(const Action& action, const Candidate& candidate) {
  const Rule& rule = *action.rule;
  switch (rule.conversion) {
    case Conversion::trace:
      return candidate.value < 0 ? 0 : action.unit(candidate.value);
    case Conversion::linear:
      return tables::UnitConversion{rule.times, 1, rule.plus}(candidate.value);
    case Conversion::power_of_ten:
      return std::pow(10, candidate.value);
    case Conversion::speed:
    case Conversion::direction:
      return wind(action, candidate);
    case Conversion::band_scale:
    case Conversion::band_wave_number:
      return from_band(rule.conversion, candidate);
    case Conversion::past_minutes:
      return std::round(past_minutes(candidate.qualifiers.period));
    default:
      return action.unit(candidate.value);
  }
}

}  // namespace

bool meets(std::span<const Condition> conditions, const Candidate& candidate) {
  return std::ranges::all_of(conditions, [&](const Condition& condition) {
    return condition.figures.contains(value_of(condition.subject, candidate)) != condition.negated;
  });
}

bool has_right_statistic(const Action& action, const Candidate& candidate) {
  const std::string_view statistic = candidate.qualifiers.statistic;
  if (!action.rule->statistic.empty()) return action.rule->statistic == statistic || action.rule->statistic == "any";
  if (statistic.empty() || statistic == action.own.statistic) return true;
  const Period& period = candidate.qualifiers.period;
  return statistic == "time average" && !period.in_months && !(period.end - period.start > action.rule->longest_mean);
}

double rank_of(const Rule& rule, const Candidate& candidate) {
  constexpr double kRulesApart = 1e9, kTieBreak = 1e-4;
  double rank = static_cast<double>(rule.rank) * kRulesApart, weight = 1;
  for (const auto& [subject, best] : rule.nearest) {
    // A height that is not given is mostly the usual one, but a period that is not given could be any.
    const double unknown = subject.kind == Subject::Kind::past_minutes ? kRulesApart / 2 : 1;
    const double distance = std::abs(value_of(subject, candidate) - best);
    rank += weight * (std::isnan(distance) ? unknown : std::min(distance, kRulesApart / 4));
    weight *= kTieBreak;
  }
  return rank;
}

Cell convert(const Action& action, const Candidate& candidate, Batch& texts) {
  if (std::isnan(candidate.value)) return Cell::null();
  const Conversion conversion = action.rule->conversion;
  if (conversion == Conversion::text) return texts.add_text(action.rule->text);
  if (conversion == Conversion::hours_after)
    return Cell::of_time(Period().at(candidate.value * 3600, candidate.in_force.time()));
  if (conversion == Conversion::satellite || conversion == Conversion::instrument ||
      conversion == Conversion::meaning) {
    const int figure = Cell::of_number(candidate.value).integer<int>();
    if (action.codes) return texts.add_text(meaning_of(*action.codes, figure));
    const std::string_view name = conversion == Conversion::satellite    ? tables::satellite_name(figure)
                                  : conversion == Conversion::instrument ? tables::instrument_name(figure)
                                                                         : "";
    return name.empty() ? texts.add_text(std::to_string(figure)) : texts.add_text(name);
  }
  const double result = number(action, candidate);
  return std::isfinite(result) ? Cell::of_number(result) : Cell::null();
}

}  // namespace metcodes::standard
