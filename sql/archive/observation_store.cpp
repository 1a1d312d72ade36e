#include "sql/archive/observation_store.h"

namespace metcodes::sql {

ObservationStore::Binding& ObservationStore::bind(const SharedShape& shape) {
  if (const auto found = bindings_.find(shape); found != bindings_.end()) return found->second;
  const std::string& name = shape->table.name;
  Binding binding{tables_.try_emplace(name, store_, name).first->second.fit(*shape, codes_, warn_)};
  for (std::size_t i = 0; i < binding.names.size(); ++i)
    if (binding.names[i].empty()) binding.homeless.push_back(i);
  binding.used.resize(binding.names.size());
  binding.used[kTimeColumn] = binding.names[kTimeColumn];
  binding.used.emplace_back("geom");
  return bindings_.emplace(shape, std::move(binding)).first->second;
}

// Many columns of a template are never filled. The list only grows, so that the statement soon stays the same.
void ObservationStore::insert(const SharedShape& shape, const Batch& batch, const std::vector<bool>& has_values,
                              std::span<const RowRange> ranges) {
  Binding& binding = bind(shape);
  for (std::size_t i = 0; i < binding.names.size(); ++i)
    if (has_values[i] && binding.used[i].empty()) binding.used[i] = binding.names[i];
  BatchRows rows(shape->table, batch, ranges);
  store_.add_features(shape->table.name, binding.used, rows);
}

void ObservationStore::forget_old_shapes() {
  std::erase_if(bindings_, [](const auto& entry) { return entry.first.use_count() == 1; });
}

}  // namespace metcodes::sql
