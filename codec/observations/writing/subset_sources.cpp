// The part of SubsetBuilder that is done once: finding the layer of each group, and the column of each step.
#include <algorithm>

#include "codec/observations/schema/names.h"
#include "codec/observations/schema/products.h"
#include "codec/observations/writing/subset_builder.h"

namespace metcodes::writing {
namespace {

constexpr std::size_t kNoColumn = TableReader::kNoColumn;

std::size_t use_first(TableReader& layer, std::initializer_list<const char*> names) {
  const auto found = std::ranges::find_if(names, [&](const char* name) { return layer.has(name); });
  return found == names.end() ? kNoColumn : layer.use(*found);
}

}  // namespace

SubsetBuilder::SubsetBuilder(std::shared_ptr<const Plan> plan, TableReader& layer, Layers& layers,
                             const std::set<std::string>& reserved)
    : plan_(std::move(plan)),
      binding_(plan_, family_, layer.name(), ""),
      parts_(structure().groups.size()),
      sources_(plan_->steps.size()),
      given_(plan_->steps.size()) {
  find_layers(layer, layers);
  find_columns(reserved);
  for (std::uint32_t group = 0; group < parts_.size(); ++group) {
    Part& part = parts_[group];
    if (part.layer == nullptr) continue;
    part.time = part.layer->use("time");
    part.item = part.layer->find("item");
    part.parent_item = part.layer->find("parent_item");
    take_from_row(group, Role::year, Role::second, group == 0 && !reserved.empty());
    if (!take_from_row(group, Role::latitude, Role::longitude)) continue;
    part.latitude = use_first(*part.layer, {"latitude", "lat", "y"});
    part.longitude = use_first(*part.layer, {"longitude", "lon", "long", "x"});
  }
  has_plain_time_ = has_once(Role::year, Role::second, Role::time_displacement);
  has_plain_place_ = has_once(Role::latitude, Role::longitude, Role::longitude_displacement) &&
                     !structure().groups[0].shape.has_outlines;
}

bool SubsetBuilder::has_once(Role first, Role last, Role last_other) const {
  std::set<Role> seen;
  return std::ranges::all_of(structure().steps, [&](const StepMeaning& step) {
    if (step.group != 0 || step.role < first || step.role > last_other) return true;
    return step.role <= last && seen.insert(step.role).second;
  });
}

// A child layer is named after its parent or, where that has been renamed, after the template.
void SubsetBuilder::find_layers(TableReader& layer, Layers& layers) {
  parts_[0].layer = &layer;
  if (parts_.size() == 1) return;
  Family of_template;
  const Binding by_template(plan_, of_template, name_template(*plan_).name, "");
  for (std::uint32_t group = 1; group < parts_.size(); ++group) {
    Part& part = parts_[group];
    part.name = family_.tables[binding_.table(group)].name;
    auto found = layers.find(part.name);
    if (const std::string& root = of_template.tables[0].name; found == layers.end() && !layers.contains(root))
      found = layers.find(of_template.tables[by_template.table(group)].name);
    if (found == layers.end()) continue;
    part.layer = &found->second;
    for (const char* column : {"message_id", "message", "subset"}) {
      if (!layer.has(column) || !part.layer->has(column)) continue;
      part.key.push_back(part.layer->find(column));
      part.root_key.push_back(layer.find(column));
    }
  }
}

void SubsetBuilder::find_columns(const std::set<std::string>& reserved) {
  for (std::uint32_t at = 0; at < sources_.size(); ++at) {
    const Step& step = plan_->steps[at];
    if (!step.gives_slot()) continue;
    const std::uint32_t group = structure().steps[at].group;
    const Column& column = family_.tables[binding_.table(group)].columns()[binding_.columns()[at]];
    Source& source = sources_[at];
    source.is_text = step.encoding.is_text;
    source.is_whole = step.op != Op::value || plan_->element(step).kind != tables::ElementKind::number;
    TableReader* const layer = parts_[group].layer;
    if (layer == nullptr || (group == 0 && reserved.contains(column.name))) continue;
    source.column = layer->use(column.name);
    source.second_column = layer->use(shortened(column.name + '_' + step.descriptor.digits(), kLongestColumnName));
  }
}

bool SubsetBuilder::take_from_row(std::uint32_t group, Role first, Role last, bool always) {
  std::map<Role, std::uint32_t> steps;
  for (std::uint32_t at = 0; at < sources_.size(); ++at)
    if (const StepMeaning& meaning = structure().steps[at];
        meaning.group == group && meaning.role >= first && meaning.role <= last)
      steps.emplace(meaning.role, at);
  if (always) {
    for (const auto& [role, at] : steps) sources_[at].part = role;
    return true;
  }
  if (steps.empty() || std::ranges::all_of(steps, [&](const auto& entry) { return has_column(entry.second); }))
    return false;
  // Some parts of a time are no reason to fill in the others, which its sender may have left out.
  if (first == Role::year && std::ranges::any_of(steps, [&](const auto& entry) { return has_column(entry.second); }))
    return false;
  for (const auto& [role, at] : steps)
    if (!has_column(at)) sources_[at].part = role;
  return true;
}

}  // namespace metcodes::writing
