#include "codec/observations/writing/surface_report.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "codec/observations/schema/standard_binding.h"
#include "codec/observations/writing/station_parts.h"
#include "codec/observations/writing/typed_text.h"

namespace metcodes::writing {
namespace {

using standard::Conversion;
using standard::Rule;

constexpr std::size_t kNoColumn = TableReader::kNoColumn;
constexpr Descriptor kTimeSignificance(0, 8, 21);

const standard::Layer& surface() {
  return *std::ranges::find_if(standard::layers(), [](const auto& layer) { return layer.table.name == "surface"; });
}

// The period that a rule asks for, in minutes: missing if it asks for none, and 0 if any will do.
double minutes_of(const Rule& rule) {
  constexpr int kLongest = 1440;
  for (const standard::Condition& condition : rule.conditions) {
    if (condition.subject.kind != standard::Subject::Kind::past_minutes) continue;
    for (int minutes = 1; minutes <= kLongest && !condition.negated; ++minutes)
      if (condition.figures.contains(minutes)) return minutes;
    return 0;
  }
  return kMissing;
}

// Qualifiers are left missing, so a rule that needs one can't be met.
bool can_be_reversed(const Rule& rule) {
  return (rule.conversion == Conversion::unit || rule.conversion == Conversion::trace) && rule.statistic.empty() &&
         std::ranges::none_of(rule.conditions, [](const standard::Condition& condition) {
           return condition.subject.kind == standard::Subject::Kind::qualifier && !condition.negated;
         });
}

}  // namespace

const std::set<std::string>& surface_columns() {
  static const std::set<std::string> names = [] {
    std::set<std::string> result;
    for (const Column& column : std::span(surface().table.columns()).subspan(standard::kTemplateColumn))
      result.insert(column.name);
    return result;
  }();
  return names;
}

// One column of another layer, such as `altitude`, is more likely a slip than that layer.
bool looks_like_surface(const TableReader& layer) {
  const auto likeness = [&](const standard::Layer& other) {
    return std::ranges::count_if(other.table.columns(), [&](const Column& column) { return layer.has(column.name); });
  };
  return layer.has("station_id") && std::ranges::none_of(standard::layers(), [&](const standard::Layer& other) {
           return &other != &surface() &&
                  (other.table.name == layer.name() || likeness(other) > likeness(surface()) + 1);
         });
}

bool has_surface_columns(const TableReader& layer, const std::shared_ptr<const Plan>& plan) {
  Family family;
  const Binding binding(plan, family, layer.name(), "");
  const auto is_new = [&](const std::string& name) { return layer.has(name) && !family.tables[0].find(name); };
  const standard::Binding reader(plan);
  return std::ranges::any_of(surface_columns(), is_new) &&
         std::ranges::any_of(reader.targets(), [](const standard::Target& target) {
           return &standard::layers()[target.layer] == &surface();
         });
}

SurfaceReport::SurfaceReport(SubsetBuilder& builder, TableReader& layer)
    : builder_(builder),
      layer_(layer),
      plan_(*builder.plan()),
      id_column_(layer.use("station_id")),
      platform_column_(layer.use("platform")) {
  layer.use("template");
  const standard::Binding reader(builder.plan());
  bool is_on_ground = false;  // where a sensor's height that is left missing means 0, by roles.tsv
  for (std::uint32_t at = 0; at < plan_.steps.size(); ++at) {
    const StepMeaning& meaning = builder.structure().steps[at];
    if (meaning.role == Role::sensor_height) is_on_ground = meaning.index != 0;
    if (meaning.group != 0 || is_on_ground) continue;
    if (meaning.role == Role::identifier) identifiers_.emplace(plan_.steps[at].descriptor, at);
    for (const standard::Action& action : reader.actions(at)) {
      const standard::Target& target = reader.targets()[action.target];
      if (&standard::layers()[target.layer] != &surface()) continue;
      platform_ = target.report->label;
      if (action.rule == nullptr || !can_be_reversed(*action.rule)) continue;
      add_place(*action.rule, {at, action.rule->rank, action.unit.divisor / action.unit.multiplier, action.unit.addend},
                -action.own.period.start / 60);
    }
  }
  if (id_column_ == kNoColumn && !identifiers_.empty() &&
      std::ranges::none_of(identifiers_, [&](const auto& entry) { return builder.has_column(entry.second); }))
    fail("a report needs its station's identifier, in the column station_id");
  for (const tables::TableRow& row : tables::observation_table("standard_ranges.tsv")) {
    for (const std::string_view name : tables::words(row[0], ",")) {
      const auto found = fields_.find(surface().table.find(std::string(name)).value_or(0));
      if (found != fields_.end()) found->second.usual = {row.number(row[1]), row.number(row[2])};
    }
  }
  for (auto& [column, field] : fields_) {
    // An element with a period of its own is of no use to another column, so it is taken first.
    std::ranges::stable_sort(field.places, {},
                             [](const Place& place) { return std::pair(place.rank, place.period.size()); });
    order_.push_back(&field);
  }
  // SYNOP has the longer period of precipitation first, and the gust of ten minutes before the other.
  std::ranges::stable_sort(order_, {}, [](const Field* field) { return field->minutes > 0 ? -field->minutes : 0; });
}

// The period just before an element, or before the elements of its class that lead up to it.
std::vector<std::uint32_t> SurfaceReport::period_before(std::uint32_t step) const {
  const std::vector<StepMeaning>& meanings = builder_.structure().steps;
  std::vector<std::uint32_t> period;
  for (std::uint32_t at = step; at-- > 0 && meanings[at].group == 0;) {
    if (plan_.steps[at].op != Op::value) continue;
    if (meanings[at].role == Role::period) {
      period.insert(period.begin(), at);
      if (!meanings[at].continues) break;
    } else if (plan_.steps[at].descriptor.x() != plan_.steps[step].descriptor.x() ||
               plan_.steps[at].descriptor == plan_.steps[step].descriptor) {
      break;
    }
  }
  return period;
}

void SurfaceReport::add_place(const Rule& rule, Place place, double own_minutes) {
  const Column& column = surface().table.columns()[rule.column];
  const double minutes = minutes_of(rule);
  if (!layer_.has(column.name) || (!std::isnan(minutes) && !std::isnan(own_minutes) && own_minutes != minutes)) return;
  const std::vector<std::uint32_t> period = period_before(place.step);
  if (!std::isnan(minutes) && std::isnan(own_minutes)) {
    if (period.empty()) return;
    place.period = period;
  } else if (period.size() == 1 && period[0] > 0 && plan_.steps[period[0] - 1].descriptor == kTimeSignificance &&
             rule.longest_mean > Rule().longest_mean) {
    place.mean = period[0];
  }
  const auto is_filled = [&](std::uint32_t step) { return builder_.has_column(step); };
  place.is_free = !is_filled(place.step) && std::ranges::none_of(place.period, is_filled);

  Field& field = fields_[rule.column];
  field.column = layer_.use(column.name);
  field.description = &column;
  field.minutes = minutes;
  field.places.push_back(std::move(place));
  for (const Rule& other : surface().rules)
    if (minutes == 0 && other.conversion == Conversion::past_minutes &&
        other.elements.contains(plan_.element(plan_.steps[field.places.back().step])))
      field.minutes_column = layer_.use(surface().table.columns()[other.column].name);
}

SurfaceReport::Additions SurfaceReport::give(const SourceRow& row) {
  const std::string platform = tables::lower_case(layer_.text(row, platform_column_));
  if (!platform.empty() && platform != platform_)
    layer_.refuse(row.number, platform_column_,
                  concat("it is \"", platform, "\", but the template is for \"", platform_,
                         "\"; choose the rows with -where, or give another TEMPLATE"));
  Additions additions;
  const std::string id(tables::trimmed(layer_.text(row, id_column_)));
  if (id_column_ != kNoColumn && means_missing(id)) layer_.refuse(row.number, id_column_, "it is empty");
  const auto identifiers = identifier_values(id, platform_ == "land", identifiers_);
  if (!id.empty() && identifiers.empty())
    layer_.refuse(
        row.number, id_column_,
        concat('"', id, "\" is neither a WIGOS identifier such as 0-20000-0-06260, nor one that the template holds"));
  if (!identifiers.empty() && !identifiers_.contains(identifiers.front().first)) additions.before = {kWigosSequence};

  std::vector<std::pair<const Field*, const Place*>> chosen;
  for (const Field* field : order_) {
    if (field->description->type == ColumnType::text ? means_missing(layer_.text(row, field->column))
                                                     : std::isnan(layer_.number(row, field->column)))
      continue;
    const auto place = std::ranges::find_if(field->places, [&](const Place& each) {
      return each.is_free && std::ranges::none_of(chosen, [&](const auto& taken) {
               return taken.second->step == each.step || (!each.period.empty() && taken.second->period == each.period);
             });
    });
    if (place != field->places.end()) {
      chosen.emplace_back(field, &*place);
      continue;
    }
    for (const std::uint32_t step : field->places.back().period)
      additions.after.push_back(plan_.steps[step].descriptor);
    additions.after.push_back(plan_.steps[field->places.back().step].descriptor);
  }
  if (!additions.empty()) return additions;

  for (const auto& [field, place] : chosen) put(*field, *place, row);
  for (const auto& [element, text] : identifiers) {
    const auto found = identifiers_.find(element);
    if (found == identifiers_.end()) continue;
    if (plan_.steps[found->second].encoding.is_text)
      builder_.give(found->second, text, id_column_);
    else
      builder_.give(found->second, std::stod(text), id_column_);
  }
  return {};
}

void SurfaceReport::put(const Field& field, const Place& place, const SourceRow& row) {
  if (field.description->type == ColumnType::text)
    return builder_.give(place.step, tidy_name(layer_.text(row, field.column)), field.column);
  const double value = layer_.number(row, field.column);
  builder_.give(place.step, (value - place.addend) * place.multiplier, field.column);
  if (const auto [least, most] = field.usual; value < least || value > most) doubts_.emplace_back(&field, value);

  const auto give_minutes = [&](std::uint32_t step, double minutes, std::size_t column) {
    const double length = minutes * 60 / builder_.structure().steps[step].unit;
    if (std::abs(length - std::round(length)) > 0)
      layer_.refuse(row.number, column,
                    concat(plan_.steps[step].descriptor.text(), " can't hold ", minutes, " minutes"));
    builder_.give(step, -length, column);
  };
  if (place.mean) {
    constexpr double kTimeAveraged = 2, kMinutesOfMean = 10;
    builder_.give(*place.mean - 1, kTimeAveraged, field.column);
    give_minutes(*place.mean, kMinutesOfMean, field.column);
  }
  if (place.period.empty()) return;
  const bool is_fixed = field.minutes != 0;
  const double minutes = is_fixed ? field.minutes : layer_.number(row, field.minutes_column);
  if (minutes <= 0) layer_.refuse(row.number, field.minutes_column, concat(minutes, " is not the length of a period"));
  give_minutes(place.period.front(), minutes, is_fixed ? field.column : field.minutes_column);
  if (place.period.size() > 1) builder_.give(place.period.back(), 0.0, field.column);
}

void SurfaceReport::check(const SourceRow& row, const SubsetValues& values) {
  if (builder_.index_of(Role::year) && builder_.time() == kNoTime)
    layer_.refuse(row.number, layer_.find("time"), "a report needs its date and time, in the column time");
  for (const auto& [role, most] : {std::pair(Role::latitude, 90), std::pair(Role::longitude, 180)}) {
    const std::optional<std::size_t> index = builder_.index_of(role);
    if (index && std::abs(values.numbers[*index]) > most)
      builder_.refuse(*index, concat("does not fit: it must be -", most, " to ", most, " degrees"));
    if (index && std::isnan(values.numbers[*index]))
      layer_.warn_once("place", layer_.at(row.number, kNoColumn, "it has no point, or latitude and longitude"));
  }
}

void SurfaceReport::warn_of_doubts(const SourceRow& row) {
  for (const auto& [field, value] : std::exchange(doubts_, {})) {
    const Column& column = *field->description;
    layer_.warn_once(column.name,
                     layer_.at(row.number, field->column,
                               concat(text_of(value), " is written, but is not ", field->usual.first, " to ",
                                      field->usual.second, "; the column's unit is ", column.unit)));
  }
}

}  // namespace metcodes::writing
