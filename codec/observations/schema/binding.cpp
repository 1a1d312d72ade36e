#include "codec/observations/schema/binding.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "codec/error.h"
#include "codec/observations/schema/names.h"
#include "codec/observations/schema/products.h"
#include "codec/observations/schema/template_notes.h"

namespace metcodes {
namespace {

using tables::ElementKind;

constexpr std::size_t kMostChildTables = 1000;
constexpr std::uint32_t kMostQualityKinds = 1 << 16;

// It must not depend on the table version, nor on whether the message is BUFR or CREX.
ColumnType type_of(const Step& step, const tables::Element* element) {
  const Encoding& encoding = step.encoding;
  if (encoding.is_text) return ColumnType::text;
  if (!step.whole) return ColumnType::real;
  constexpr int kBitsOfInteger = 31;
  if (element != nullptr && element->kind != ElementKind::number && element->width <= kBitsOfInteger)
    return ColumnType::integer;
  const double largest = (std::ldexp(1, encoding.width) + std::abs(static_cast<double>(encoding.reference))) *
                         encoding.multiplier / encoding.divisor;
  return largest <= std::ldexp(1, std::numeric_limits<double>::digits) ? ColumnType::big_integer : ColumnType::real;
}

std::string spaced(std::string name) {
  std::ranges::replace(name, '_', ' ');
  return name;
}

}  // namespace

std::pair<std::string_view, std::string_view> operator_name(Descriptor operation) {
  switch (operation.x()) {
    case kChangeReferences:
      return {"reference_value", "New reference value"};
    case kAddAssociatedField:
      return {"associated", "Associated field"};
    case kSubstitutedValues:
      return {"substituted", "Substituted value"};
    case kFirstOrderStatistics:
      return {"statistic", "First-order statistic"};
    case kDifferenceStatistics:
      return {"difference", "Difference statistic"};
    case kRetainedValues:
      return {"retained", "Replaced or retained value"};
    default:
      return {"text", "Inserted text"};
  }
}

Binding::Binding(std::shared_ptr<const Plan> plan, Family& family, const std::string& name, const std::string& title)
    : plan_(std::move(plan)), structure_(*plan_), shortcuts_(find_shortcuts(*plan_, structure_)), family_(family) {
  bind_tables(name, title);
  bind_columns();
  if (plan_->has_quality) find_quality_kinds();
}

void Binding::bind_tables(const std::string& name, const std::string& title) {
  const std::vector<Group>& groups = structure_.groups;
  if (groups.size() > 1 + kMostChildTables)
    fail("it has more than ", kMostChildTables, " replications; the driver's LAYOUT=VALUES can read it");
  std::vector<std::vector<std::uint32_t>> elements(groups.size());
  for (std::uint32_t at = 0; at < plan_->steps.size(); ++at)
    if (plan_->steps[at].op == Op::value && !plan_->steps[at].in_quality)
      elements[structure_.steps[at].group].push_back(at);

  std::set<std::string> taken;
  std::vector<std::string> full_names;  // before they are shortened
  for (std::size_t index = 0; index < groups.size(); ++index) {
    const Group& group = groups[index];
    Table table;
    group_names_.emplace_back();
    full_names.push_back(name);
    table.title = title;
    if (index != 0) {
      const std::string word = name_group(*plan_, elements[index]);
      std::size_t number = 0;
      do {
        group_names_.back() = numbered(word, ++number);
        full_names.back() = full_names[group.parent] + '_' + group_names_.back();
      } while (!taken.insert(full_names.back()).second);
      table.parent = tables_[group.parent];
      table.title = family_.tables[tables_[group.parent]].title + ": " + spaced(group_names_.back());
    }
    table.name = shortened(full_names.back(), kLongestTableName);
    table.geometry = group.shape.has_outlines ? GeometryType::any : GeometryType::point;
    table.own_place = index == 0 || group.place.own || group.placed_below;
    table.own_time = index == 0 || group.time.own;
    table.depth = group.depth;
    const auto found = std::ranges::find(family_.tables, table.name, &Table::name);
    tables_.push_back(static_cast<std::uint32_t>(found - family_.tables.begin()));
    if (found == family_.tables.end()) {
      table.add_fixed_columns();
      family_.tables.push_back(std::move(table));
    } else if (found->parent != table.parent) {
      fail("two templates would share the table ", table.name, "; the driver's LAYOUT=VALUES can read it");
    }
  }
  key_counts_.resize(family_.tables.size());
}

Column Binding::describe(const Step& step) {
  Column column{.descriptor = step.descriptor};
  if (!step.has_entry() || step.op == Op::reference) {
    std::tie(column.key, column.title) = operator_name(step.descriptor);
    column.type = step.op == Op::associated ? ColumnType::big_integer : type_of(step, nullptr);
    if (step.op == Op::reference) {
      column.key.insert(0, column_name(plan_->element(step).key) + '_');
      column.title.append(": ").append(plan_->element(step).name);
    }
    return column;
  }
  const tables::Element& element = plan_->element(step);
  const auto [codes, is_new] = code_tables_.try_emplace(step.entry);
  if (is_new) codes->second = plan_->tables.code_table(element);
  column.key = column_name(element.key);
  column.type = type_of(step, &element);
  column.title = element.name;
  column.unit = element.unit;
  if (column.type == ColumnType::integer || column.type == ColumnType::big_integer) column.codes = codes->second;
  return column;
}

// "level_count" for a child group; "wind_speed_present" for an optional group that starts with that element.
Column Binding::describe_factor(std::uint32_t step) {
  Column column{.type = ColumnType::integer, .descriptor = plan_->steps[step].descriptor};
  const std::uint32_t loop = step + 1;
  if (structure_.is_group(loop)) {
    const std::string& group = group_names_[structure_.steps[loop].group];
    column.key = column_name(group + "_count");
    column.title = "Number of items: " + spaced(group);
    return column;
  }
  std::vector<std::uint32_t> elements;
  for (std::uint32_t at = loop; at < plan_->steps[loop].link; ++at)
    if (plan_->steps[at].op == Op::value) elements.push_back(at);
  const std::string group = name_group(*plan_, elements);
  column.key = column_name(group + "_present");
  column.title = "Optional group is present: " + spaced(group);
  return column;
}

Column Binding::beside(Column column, std::uint32_t table, std::uint32_t about, std::uint32_t number) const {
  const Column& target = family_.tables[table].columns()[about];
  if (column.descriptor && is_marker(*column.descriptor)) {
    const bool is_like_target =
        column.descriptor->x() == kSubstitutedValues || column.descriptor->x() == kRetainedValues;
    column.type = target.type;
    column.unit = target.unit;
    if (is_like_target) column.codes = target.codes;
  }
  column.about = about;
  column.replication = target.replication;
  column.name = qualifying_column(target.name, column.key, number);
  column.title = target.title + ": " + column.title + (number > 1 ? concat(" (", number, ")") : "");
  return column;
}

void Binding::bind_columns() {
  const std::vector<Step>& steps = plan_->steps;
  columns_.assign(steps.size(), kNoColumn);
  std::vector<std::set<std::string>> taken(family_.tables.size());
  const std::vector<std::string> notes = template_notes(*plan_);
  std::map<std::pair<std::uint32_t, std::string_view>, std::size_t> uses;
  const auto use_of = [&](std::uint32_t at) {
    return std::pair(structure_.steps[at].group, plan_->element(steps[at]).key);
  };
  for (std::uint32_t at = 0; at < steps.size(); ++at)
    if (steps[at].op == Op::value && !steps[at].in_quality) ++uses[use_of(at)];
  const auto has_twins = [&](std::uint32_t at) { return steps[at].op == Op::value && uses[use_of(at)] > 1; };
  for (std::uint32_t at = 0; at < steps.size(); ++at) {
    const Step& step = steps[at];
    const std::uint32_t index = tables_[structure_.steps[at].group];
    Table& table = family_.tables[index];
    if (structure_.is_group(at) && table.parent && table.after_column == 0)
      table.after_column = family_.tables[*table.parent].columns().size();
    if (!step.gives_slot() || step.in_quality || step.op == Op::associated) continue;

    Column column = step.op == Op::factor ? describe_factor(at) : describe(step);
    std::uint32_t& number = key_counts_[index][column.key];
    do {
      column.name = numbered_column(column.key, ++number);
    } while (!taken[index].insert(column.name).second);
    column.replication = structure_.steps[at].written_out;
    const std::string_view note = has_twins(at) ? std::string_view(notes[at]) : "";
    if (number > 1 || !note.empty())
      column.title +=
          concat(" (", number > 1 ? std::to_string(number) : "", number > 1 && !note.empty() ? ", " : "", note, ")");
    columns_[at] = static_cast<std::uint32_t>(table.add(std::move(column)));

    std::uint32_t first_field = at;
    while (first_field > 0 && steps[first_field - 1].op == Op::associated) --first_field;
    for (std::uint32_t field = first_field; field < at; ++field)
      columns_[field] = static_cast<std::uint32_t>(
          table.add(beside(describe(steps[field]), index, columns_[at], steps[field].count + 1)));
  }
}

void Binding::find_quality_kinds() {
  std::map<std::pair<std::string_view, bool>, std::uint32_t> kinds;
  quality_kinds_.assign(plan_->steps.size(), kNoColumn);
  for (std::uint32_t at = 0; at < plan_->steps.size(); ++at) {
    const Step& step = plan_->steps[at];
    if (!step.in_quality || !step.gives_slot() || step.op == Op::bit || step.op == Op::factor) continue;
    const std::string_view key = step.has_entry() ? plan_->element(step).key : operator_name(step.descriptor).first;
    quality_kinds_[at] = kinds.try_emplace({key, step.op == Op::reference}, kinds.size()).first->second;
  }
  kind_count_ = kinds.size();
  if (kind_count_ >= kMostQualityKinds) fail("it has ", kind_count_, " kinds of quality information");
}

std::uint32_t Binding::find_quality_column(std::uint64_t key, std::uint32_t step, std::uint32_t number,
                                           std::uint32_t table, std::uint32_t about) {
  if (const auto found = quality_columns_.find(key); found != quality_columns_.end()) return found->second;
  Column column = describe(plan_->steps[step]);
  if (about != kNoColumn) {
    column = beside(std::move(column), table, about, number);
  } else {
    const std::uint32_t place = key_counts_[table][column.key] + number;
    column.name = numbered_column(column.key, place);
    if (place > 1) column.title += " (" + std::to_string(place) + ")";
  }
  // A name that one of the template's own columns has, by chance, must not be shared with it.
  const auto is_own = [&](std::size_t index) {
    for (std::uint32_t at = 0; at < columns_.size(); ++at)
      if (columns_[at] == index && tables_[structure_.steps[at].group] == table) return true;
    return false;
  };
  while (const auto index = family_.tables[table].find(column.name)) {
    if (!is_own(*index)) break;
    column.name += "_quality";
  }
  return quality_columns_[key] = static_cast<std::uint32_t>(family_.tables[table].add(std::move(column)));
}

}  // namespace metcodes
