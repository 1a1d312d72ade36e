// Which standard layers a plan gives rows to, where those rows begin and end, and which rules each step may meet.
// All that depends only on the template is settled here, once.
#pragma once

#include <memory>

#include "codec/observations/meaning/in_force.h"
#include "codec/observations/meaning/shortcuts.h"
#include "codec/observations/schema/standard_layers.h"
#include "tables/observations/units.h"

namespace metcodes::standard {

/// Steps that fill one row each time that their group has one.
struct Stretch {
  std::uint32_t group = 0;
  bool is_whole_row = false;  ///< it is its group's only one, and so has the time and geometry of the group's row
  bool is_always_kept = false;
};

/// What the value of a step may do to one layer.
struct Action {
  static constexpr std::uint32_t kNoStretch = ~std::uint32_t{0};

  std::uint32_t target;   ///< in Binding::targets
  const Rule* rule;       ///< null for an anchor, which fills no column
  std::uint32_t stretch;  ///< kNoStretch for a held column, and for a value about another
  bool is_measured = false;
  tables::UnitConversion unit;
  ValueQualifiers own;
  std::shared_ptr<const tables::CodeTable> codes;
};

/// A layer that the plan fits.
struct Target {
  std::size_t layer;
  const Report* report;
  std::vector<Stretch> stretches;
  std::vector<const Rule*> facts;
  bool has_one_row_a_subset = false;
};

class Binding {
 public:
  explicit Binding(std::shared_ptr<const Plan> plan);

  const Plan& plan() const { return *plan_; }
  const std::string& template_name() const { return template_name_; }
  const Structure& structure() const { return structure_; }
  std::span<const Target> targets() const { return targets_; }

  /// For Route::record.
  const Shortcuts& shortcuts() const { return shortcuts_; }
  const std::vector<bool>& stops() const { return stops_; }

  std::span<const Action> actions(std::uint32_t step) const { return actions_[step]; }
  bool has_values_about_others() const { return has_values_about_others_; }

 private:
  void bind(std::size_t layer, const Report& report);
  std::vector<Action> actions_of(const tables::Element& element, const Layer& layer, const Report& report) const;
  bool applies(const Rule& rule) const;

  std::shared_ptr<const Plan> plan_;
  Structure structure_;
  std::string template_name_;
  std::vector<tables::Element> elements_;  // those outside the quality information, once each
  std::vector<Target> targets_;
  std::vector<std::vector<Action>> actions_;  // by step
  std::vector<bool> stops_;
  Shortcuts shortcuts_;
  bool has_values_about_others_ = false;
};

}  // namespace metcodes::standard
