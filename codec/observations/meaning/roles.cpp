#include "codec/observations/meaning/roles.h"

#include <algorithm>
#include <map>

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
    {"time_significance", Role::time_significance},
    {"dimension", Role::dimension},
    {"pressure", Role::pressure},
    {"height", Role::height},
    {"station_height", Role::station_height},
    {"sensor_height", Role::sensor_height},
});

enum class Test : std::uint8_t { in_subset, in_group, after, before, with, without, once, second };

constexpr auto kTestNames = std::to_array<std::pair<std::string_view, Test>>({
    {"in=subset", Test::in_subset},
    {"in=group", Test::in_group},
    {"after", Test::after},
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
  std::vector<std::pair<Test, tables::ElementSet>> tests;
};

std::vector<RoleRule> read_rules() {
  std::vector<RoleRule> rules;
  for (const tables::TableRow& row : tables::observation_table("roles.tsv")) {
    rules.push_back({tables::ElementSet(row[0]), row.choose(row[1], kRoleNames), row[1] == "fine_second"});
    for (const std::string_view word : tables::words(row[2])) {
      const auto [name, list] = tables::name_and_value(word);
      rules.back().tests.emplace_back(row.choose(name == "in" ? word : name, kTestNames), tables::ElementSet(list));
    }
  }
  return rules;
}

// How many seconds or months one unit of the element is; 0 if that is not known.
double time_unit(Role role, const tables::Element& element) {
  if (!is_time(role) || is_absolute(role)) return 1;
  const auto conversion = tables::unit_conversion(element, role == Role::month_increment ? "mon" : "s");
  return conversion ? (*conversion)(1) : 0;
}

class RoleFinder {
 public:
  RoleFinder(const Plan& plan, Structure& structure) : plan_(plan), out_(structure), held_(structure.groups.size()) {
    for (std::uint32_t at = 0; at < plan.steps.size(); ++at) {
      if (plan.steps[at].op != Op::value || plan.steps[at].in_quality) continue;
      elements_.push_back(at);
      ++held_[structure.steps[at].group][plan.steps[at].entry];
    }
  }

  void run() {
    static const std::vector<RoleRule> rules = read_rules();
    std::vector<std::vector<const RoleRule*>> candidates(plan_.entries.size());
    for (std::size_t entry = 0; entry < candidates.size(); ++entry)
      for (const RoleRule& rule : rules)
        if (plan_.entries[entry].kind != tables::ElementKind::text && rule.elements.contains(plan_.entries[entry]))
          candidates[entry].push_back(&rule);

    for (std::size_t index = 0; index < elements_.size(); ++index) {
      for (const RoleRule* rule : candidates[step(index).entry]) {
        if (!std::ranges::all_of(rule->tests, [&](const auto& test) { return passes(index, test.first, test.second); }))
          continue;
        StepMeaning& meaning = out_.steps[elements_[index]];
        meaning.unit = static_cast<float>(time_unit(rule->role, plan_.element(step(index))));
        meaning.role = meaning.unit != 0 ? rule->role : Role::none;
        meaning.refines = rule->refines;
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
               out_.steps[at - 1].role == Role::time_displacement;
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
