#include "codec/observations/schema/standard_binding.h"

#include <algorithm>

#include "codec/observations/schema/names.h"
#include "codec/observations/schema/products.h"
#include "codec/observations/schema/standard_stretches.h"

namespace metcodes::standard {
namespace {

bool is_data(const Step& step) { return step.op == Op::value && !step.in_quality; }

bool fits(const Report& report, std::span<const tables::Element> elements) {
  return !report.unless.contains_any(elements) &&
         std::ranges::all_of(report.needs, [&](const tables::ElementSet& set) { return set.contains_any(elements); });
}

// Empty if the element's values can't be had in the column's unit or type.
std::optional<tables::UnitConversion> way_to(const Rule& rule, const Column& column, const tables::Element& element) {
  const bool is_text = element.kind == tables::ElementKind::text;
  switch (rule.conversion) {
    case Conversion::text:
      return tables::UnitConversion();
    case Conversion::speed:
    case Conversion::direction:
      return tables::unit_conversion(element, "m/s");
    case Conversion::unit:
    case Conversion::trace:
      if (column.type == ColumnType::text) return is_text ? std::optional(tables::UnitConversion()) : std::nullopt;
      if (!column.unit.empty()) return tables::unit_conversion(element, column.unit);
      [[fallthrough]];
    default:
      return is_text ? std::nullopt : std::optional(tables::UnitConversion());
  }
}

}  // namespace

Binding::Binding(std::shared_ptr<const Plan> plan)
    : plan_(std::move(plan)),
      structure_(*plan_),
      template_name_(shortened(name_template(*plan_).name, kLongestTableName)),
      actions_(plan_->steps.size()),
      stops_(plan_->steps.size()) {
  std::vector<bool> seen(plan_->entries.size());
  for (const Step& step : plan_->steps) {
    if (!is_data(step) || seen[step.entry]) continue;
    seen[step.entry] = true;
    elements_.push_back(plan_->element(step));
  }
  for (std::size_t layer = 0; layer < layers().size(); ++layer) {
    const std::vector<Report>& reports = layers()[layer].reports;
    const auto report = std::ranges::find_if(reports, [&](const Report& each) { return fits(each, elements_); });
    if (report != reports.end()) bind(layer, *report);
  }
  std::vector<bool> wanted(stops_.size());
  for (std::size_t at = 0; at < wanted.size(); ++at) {
    stops_[at] = !actions_[at].empty();
    wanted[at] = stops_[at] || structure_.steps[at].role != Role::none;
  }
  shortcuts_ = find_shortcuts(*plan_, structure_, wanted);
}

bool Binding::applies(const Rule& rule) const {
  return (rule.with.empty() || rule.with.contains_any(elements_)) && !rule.without.contains_any(elements_);
}

std::vector<Action> Binding::actions_of(const tables::Element& element, const Layer& layer,
                                        const Report& report) const {
  const auto target = static_cast<std::uint32_t>(targets_.size());
  std::vector<Action> actions;
  if (report.anchors.contains(element)) actions.push_back({target, nullptr, Action::kNoStretch, true});
  for (const Rule& rule : layer.rules) {
    if (!rule.elements.contains(element) || !applies(rule)) continue;
    const auto unit = way_to(rule, layer.table.columns()[rule.column], element);
    if (!unit) continue;
    const bool is_measured =
        layer.roles[rule.column].kind == ColumnRole::Kind::measured && rule.conversion != Conversion::withdraw;
    actions.push_back({target, &rule, Action::kNoStretch, is_measured, *unit, own_qualifiers(element),
                       rule.conversion == Conversion::meaning ? plan_->tables.code_table(element) : nullptr});
  }
  return actions;
}

void Binding::bind(std::size_t layer_index, const Report& report) {
  const Layer& layer = layers()[layer_index];
  std::vector<std::vector<Action>> by_entry;
  std::vector<StepUse> entry_uses, uses(plan_->steps.size());
  for (const tables::Element& element : plan_->entries) {
    StepUse& use = entry_uses.emplace_back(StepUse{report.row_starts.contains(element)});
    for (const Action& action : by_entry.emplace_back(actions_of(element, layer, report))) {
      if (action.rule == nullptr) use.is_anchor = true;
      if (action.rule != nullptr && action.is_measured) use.measured |= std::uint64_t{1} << action.rule->column % 64;
    }
  }
  for (std::size_t at = 0; at < uses.size(); ++at)
    if (is_data(plan_->steps[at])) uses[at] = entry_uses[plan_->steps[at].entry];
  Stretches stretches = find_stretches(*plan_, structure_, uses, layer, report);
  if (stretches.list.empty()) return;

  for (std::size_t at = 0; at < uses.size(); ++at) {
    const Step& step = plan_->steps[at];
    for (const Rule& rule : step.op == Op::marker ? layer.rules : std::span<const Rule>())
      if (rule.marker == step.descriptor && applies(rule))
        actions_[at].push_back({static_cast<std::uint32_t>(targets_.size()), &rule, Action::kNoStretch});
    if (is_data(step) || step.op == Op::quality) {
      for (Action action : by_entry[step.entry]) {
        const bool is_about = action.rule != nullptr && !action.rule->about.empty();
        const bool is_held = action.rule != nullptr && layer.roles[action.rule->column].kind == ColumnRole::Kind::held;
        if (!is_about && !is_held) action.stretch = stretches.of_step[at];
        if (is_about == step.in_quality && (is_about || is_held || action.stretch != Action::kNoStretch))
          actions_[at].push_back(std::move(action));
      }
    }
    has_values_about_others_ |= step.in_quality && !actions_[at].empty();
  }

  Target& target = targets_.emplace_back(Target{layer_index, &report, std::move(stretches.list)});
  for (const Rule& rule : layer.rules)
    if (rule.fact != Fact::none && applies(rule)) target.facts.push_back(&rule);
  target.has_one_row_a_subset = target.stretches.size() == 1 && target.stretches[0].is_always_kept &&
                                report.conditions.empty() && report.shape == Report::Shape::row;
}

}  // namespace metcodes::standard
