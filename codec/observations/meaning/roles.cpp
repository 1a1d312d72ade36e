#include "codec/observations/meaning/roles.h"

#include <algorithm>
#include <map>

#include "codec/observations/meaning/qualifiers.h"
#include "codec/observations/meaning/station.h"
#include "tables/observations/table.h"
#include "tables/observations/units.h"
#include "tables/text.h"

namespace metcodes {
namespace {

constexpr auto kRoleNames = std::to_array<std::pair<std::string_view, Role>>({
    {"none", Role::none},
    {"year", Role::year},
    {"month", Role::month},
    {"day", Role::day},
    {"hour", Role::hour},
    {"minute", Role::minute},
    {"second", Role::second},
    {"fine_second", Role::second},
    {"day_of_year", Role::day_of_year},
    {"month_increment", Role::month_increment},
    {"time_increment", Role::time_increment},
    {"time_displacement", Role::time_displacement},
    {"lead_time", Role::lead_time},
    {"latitude", Role::latitude},
    {"longitude", Role::longitude},
    {"latitude_increment", Role::latitude_increment},
    {"longitude_increment", Role::longitude_increment},
    {"latitude_displacement", Role::latitude_displacement},
    {"longitude_displacement", Role::longitude_displacement},
    {"dimension", Role::dimension},
    {"radius", Role::radius},
    {"state_vector", Role::state_vector},
    {"pressure", Role::pressure},
    {"height", Role::height},
    {"station_height", Role::station_height},
    {"height_above_station", Role::height_above_station},
    {"height_increment", Role::height_increment},
    {"sensor_height", Role::sensor_height},
    {"height_above_water", Role::height_above_water},
    {"period", Role::period},
    {"period_in_months", Role::period_in_months},
    {"duration", Role::duration},
    {"channel_increment", Role::channel_increment},
    {"band_scale", Role::band_scale},
    {"band_end", Role::band_end},
    {"qualifier", Role::qualifier},
    {"identifier", Role::identifier},
});

enum class Test : std::uint8_t { in_subset, in_group, after, run_after, before, with, without, once, second };

constexpr auto kTestNames = std::to_array<std::pair<std::string_view, Test>>({
    {"in=subset", Test::in_subset},
    {"in=group", Test::in_group},
    {"after", Test::after},
    {"run_after", Test::run_after},
    {"before", Test::before},
    {"with", Test::with},
    {"without", Test::without},
    {"once", Test::once},
    {"second", Test::second},
});

struct RoleRule {
  tables::ElementSet elements;
  Role role;
  bool refines;
  std::uint8_t index = 0;
  std::vector<std::pair<Test, tables::ElementSet>> tests;
};

std::vector<RoleRule> read_rules() {
  std::vector<RoleRule> rules;
  for (const tables::TableRow& row : tables::observation_table("roles.tsv")) {
    const auto [role, which] = tables::name_and_value(row[1]);
    RoleRule& rule =
        rules.emplace_back(RoleRule{tables::ElementSet(row[0]), row.choose(role, kRoleNames), role == "fine_second"});
    if (rule.role == Role::sensor_height && which == "ground") rule.index = 1;
    if (rule.role == Role::identifier) rule.index = Station::part(row, which);
    if (rule.role == Role::qualifier) rule.index = qualifier_index(row, which);
    if (rule.role == Role::qualifier && is_significance(rule.index)) rule.role = Role::significance;
    for (const std::string_view word : tables::words(row[2])) {
      const auto [name, list] = tables::name_and_value(word);
      rule.tests.emplace_back(row.choose(name == "in" ? word : name, kTestNames), tables::ElementSet(list));
    }
  }
  return rules;
}

// How many seconds or months one unit of the element is; 0 if that is not known.
double time_unit(Role role, const tables::Element& element) {
  const bool in_months = role == Role::month_increment || role == Role::period_in_months;
  if (!in_months && role != Role::period && role != Role::duration && (!is_time(role) || is_absolute(role))) return 1;
  const auto conversion = tables::unit_conversion(element, in_months ? "mon" : "s");
  return conversion ? (*conversion)(1) : 0;
}

class RoleFinder {
 public:
  RoleFinder(const Plan& plan, Structure& structure) : plan_(plan), out_(structure), held_(structure.groups.size()) {
    for (std::uint32_t at = 0; at < plan.steps.size(); ++at) {
      if (plan.steps[at].op != Op::value) continue;
      elements_.push_back(at);
      if (!plan.steps[at].in_quality) ++held_[structure.steps[at].group][plan.steps[at].entry];
    }
  }

  void run() {
    static const std::vector<RoleRule> rules = read_rules();
    std::vector<std::vector<const RoleRule*>> candidates(plan_.entries.size());
    for (std::size_t entry = 0; entry < candidates.size(); ++entry)
      for (const RoleRule& rule : rules)
        if (rule.elements.contains(plan_.entries[entry]) &&
            (plan_.entries[entry].kind != tables::ElementKind::text || rule.role == Role::identifier))
          candidates[entry].push_back(&rule);

    for (std::size_t index = 0; index < elements_.size(); ++index) {
      for (const RoleRule* rule : candidates[step(index).entry]) {
        // Among quality information, only what kind of statistic follows is of interest.
        if (step(index).in_quality && rule->role != Role::qualifier) continue;
        if (!std::ranges::all_of(rule->tests, [&](const auto& test) { return passes(index, test.first, test.second); }))
          continue;
        StepMeaning& meaning = out_.steps[elements_[index]];
        meaning.unit = static_cast<float>(time_unit(rule->role, plan_.element(step(index))));
        meaning.role = meaning.unit != 0 ? rule->role : Role::none;
        meaning.continues = rule->refines;
        meaning.index = rule->index;
        break;
      }
    }
  }

 private:
  const Step& step(std::size_t index) const { return plan_.steps[elements_[index]]; }

  bool passes(std::size_t index, Test test, const tables::ElementSet& elements) const {
    const std::uint32_t at = elements_[index], group = out_.steps[at].group;
    switch (test) {
      case Test::in_subset:
      case Test::in_group:
        return (group == 0) == (test == Test::in_subset);
      case Test::after:
        return index > 0 && elements.contains(plan_.element(step(index - 1)));
      case Test::run_after: {
        constexpr std::size_t kLongestRun = 8;
        std::size_t first = index;
        while (first > 0 && index - first < kLongestRun && step(first - 1).descriptor.x() == step(index).descriptor.x())
          --first;
        return passes(first, Test::after, elements);
      }
      case Test::before:
        return index + 1 < elements_.size() && elements.contains(plan_.element(step(index + 1)));
      case Test::with:
      case Test::without:
        return std::ranges::any_of(held_[group], [&](const auto& held) {
                 return elements.contains(plan_.entries[held.first]);
               }) == (test == Test::with);
      case Test::once:
        return held_[group].at(step(index).entry) == 1;
      case Test::second:
        return index > 0 && elements_[index - 1] + 1 == at && step(index - 1).entry == step(index).entry &&
               out_.steps[at - 1].role != Role::none;
    }
    return false;
  }

  const Plan& plan_;
  Structure& out_;
  std::vector<std::uint32_t> elements_;                       // the steps that read one
  std::vector<std::map<std::uint32_t, std::uint32_t>> held_;  // by group: how often it holds each entry
};

}  // namespace

void assign_roles(const Plan& plan, Structure& structure) { RoleFinder(plan, structure).run(); }

}  // namespace metcodes
