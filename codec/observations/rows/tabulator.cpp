#include "codec/observations/rows/tabulator.h"

#include <algorithm>

#include "codec/observations/rows/row_writer.h"
#include "codec/observations/schema/binding.h"
#include "codec/observations/schema/per_plan.h"
#include "codec/observations/schema/products.h"

namespace metcodes {

struct Tabulator::Work {
  struct Bound {
    Binding binding;
    std::size_t family;
  };

  Bound& bind(const Message& message, std::deque<Family>& families) {
    return bindings.of(message.plan, [&] {
      mapper.forget();
      const TemplateName name = name_template(*message.plan);
      const auto [place, is_new] = family_by_name.try_emplace(name.name, families.size());
      if (is_new) families.emplace_back();
      for (const auto& form : name.forms)
        const Binding adds_columns(form, families[place->second], name.name, name.title);
      return Bound{{message.plan, families[place->second], name.name, name.title}, place->second};
    });
  }

  std::unordered_map<std::string, std::size_t> family_by_name;
  PerPlan<Bound> bindings;
  std::vector<std::vector<std::uint32_t>> most_rows;  // by family and table
  RowMapper mapper;
  RowWriter writer;
};

Tabulator::Tabulator(std::deque<Family> families) : families_(std::move(families)), work_(std::make_unique<Work>()) {
  for (std::size_t index = 0; index < families_.size(); ++index)
    if (!families_[index].tables.empty()) work_->family_by_name.emplace(families_[index].tables.front().name, index);
}

Tabulator::~Tabulator() = default;

void Tabulator::forget_plans() {
  work_->bindings.clear();
  work_->mapper = RowMapper();
  work_->writer = RowWriter();
}

std::size_t Tabulator::family_of(const Message& message) { return work_->bind(message, families_).family; }

std::size_t Tabulator::admit(const Message& message) {
  if (message.plan->has_quality)
    for (const Block& block : message.blocks) rows_per_subset(message, block);
  return family_of(message);
}

std::span<const std::uint32_t> Tabulator::rows_per_subset(const Message& message, const Block& block) {
  Work::Bound& bound = work_->bind(message, families_);
  const RowMap& map = work_->mapper.map_of(message, block, bound.binding, families_[bound.family].tables.size());
  work_->most_rows.resize(families_.size());
  const std::vector<std::uint32_t>& found = map.most_rows_per_parent;
  std::vector<std::uint32_t>& most = work_->most_rows[bound.family];
  most.resize(found.size());
  for (std::size_t table = 0; table < found.size(); ++table) most[table] = std::max(most[table], found[table]);
  return map.rows;
}

std::uint32_t Tabulator::most_rows_per_parent(std::size_t family, std::size_t table) const {
  return family < work_->most_rows.size() && table < work_->most_rows[family].size() ? work_->most_rows[family][table]
                                                                                     : 0;
}

void Tabulator::append(const Message& message, MessageLabel label, std::uint32_t first, std::uint32_t count,
                       std::span<Batch* const> batches, RowWindow window) {
  Work::Bound& bound = work_->bind(message, families_);
  for (const std::uint32_t end = first + count; first < end;) {
    const Block& block = message.block_of(first);
    const std::uint32_t subsets = std::min(end, block.first_subset + block.subsets) - first;
    const Family& family = families_[bound.family];
    const RowMap& map = work_->mapper.map_of(message, block, bound.binding, family.tables.size());
    work_->writer.write({message, block, bound.binding, family, map, first - block.first_subset, subsets, window},
                        label, batches);
    first += subsets;
  }
}

}  // namespace metcodes
