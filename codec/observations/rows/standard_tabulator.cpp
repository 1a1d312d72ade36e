#include "codec/observations/rows/standard_tabulator.h"

#include <algorithm>

namespace metcodes::standard {
namespace {

void write_rows(SubsetRows& subset, MessageLabel label, std::uint32_t number, std::string_view template_name,
                Batch& batch) {
  if (subset.rows.empty()) return;
  const std::size_t count = subset.rows.size(), first = batch.add_rows(count, subset.width);
  const auto fill = [&](std::size_t column, Cell cell) { std::fill_n(batch.cells(column) + first, count, cell); };
  fill(kMessageColumn, Cell::of_number(static_cast<double>(label.number)));
  fill(kMessageIdColumn, Cell::of_whole(label.id));
  fill(kSubsetColumn, Cell::of_number(number));
  fill(kTemplateColumn, batch.add_text(template_name));
  for (std::size_t column = kTemplateColumn + 1; column < subset.width; ++column) {
    if (!batch.has(column)) continue;
    Cell* out = batch.cells(column) + first;
    for (const SubsetRows::Row& row : subset.rows) *out++ = subset.cells[row.first_cell + column];
  }
  for (std::size_t index = 0; index < count; ++index) {
    const SubsetRows::Row& row = subset.rows[index];
    batch.cells(kTimeColumn)[first + index] = Cell::of_time(row.time);
    batch.mutable_points()[first + index] = row.point;
    if (row.outline != nullptr) batch.set_outline(first + index, *row.outline);
  }
}

}  // namespace

const Binding& Tabulator::bind(const Message& message) {
  binding_ = &bindings_.of(message.plan, [&] { return Binding(message.plan); });
  return *binding_;
}

void Tabulator::stop(const Route::Event& event, double value) {
  for (const Action& action : binding_->actions(event.subject))
    if (RowBuilder* const builder = active_[action.target]) builder->take(action, event, value);
}

template <typename Take>
void Tabulator::build(const Message& message, std::uint32_t first, std::uint32_t count, std::span<Batch* const> texts,
                      const Take& take) {
  const Binding& binding = bind(message);
  const std::span<const Target> targets = binding.targets();
  active_.clear();
  for (const Target& target : targets)
    active_.push_back(target.layer < texts.size() && texts[target.layer] != nullptr ? &builders_[target.layer]
                                                                                    : nullptr);
  if (std::ranges::count(active_, nullptr) == std::ssize(active_)) return;

  for (const std::uint32_t end = first + count; first < end;) {
    const Block& block = message.block_of(first);
    const std::uint32_t index = first - block.first_subset, subsets = std::min(end - first, block.subsets - index);
    route_.start(message, block, binding.structure(), index, subsets);
    route_.record(binding.shortcuts(), binding.stops());
    for (std::uint32_t subset = 0; subset < subsets; ++subset, ++first) {
      for (std::size_t at = 0; at < targets.size(); ++at)
        if (active_[at] != nullptr)
          active_[at]->start(binding, targets[at], route_, index + subset, placer_, *texts[targets[at].layer]);
      placer_.follow(route_, subset, this);
      for (std::size_t at = 0; at < targets.size(); ++at)
        if (active_[at] != nullptr) take(first, targets[at], active_[at]->finish());
    }
  }
}

void Tabulator::append(const Message& message, MessageLabel label, std::uint32_t first, std::uint32_t count,
                       std::span<Batch* const> batches) {
  const std::uint32_t subsets = std::min(count, message.subset_count() - first);
  build(message, first, subsets, batches, [&](std::uint32_t subset, const Target& target, SubsetRows& rows) {
    write_rows(rows, label, subset + 1, binding_->template_name(), *batches[target.layer]);
  });
}

std::uint32_t Tabulator::count(const Message& message, std::uint32_t first, std::uint32_t count,
                               std::span<std::uint64_t> rows, MessageLabel label, std::span<Batch* const> batches) {
  const std::span<const Target> targets = bind(message).targets();
  const auto batch_of = [&](const Target& target) {
    return target.layer < batches.size() ? batches[target.layer] : nullptr;
  };
  if (targets.size() == 1 && targets[0].has_one_row_a_subset && batch_of(targets[0]) == nullptr) {
    rows[targets[0].layer] += count;
    return 0;
  }
  scratch_.clear();
  texts_.resize(layers().size());
  for (const Target& target : targets)
    texts_[target.layer] = batch_of(target) != nullptr ? batch_of(target) : &scratch_;
  std::uint32_t with_rows = 0, next = first;
  build(message, first, count, texts_, [&](std::uint32_t subset, const Target& target, SubsetRows& found) {
    if (Batch* const batch = batch_of(target)) write_rows(found, label, subset + 1, binding_->template_name(), *batch);
    rows[target.layer] += found.rows.size();
    if (found.rows.empty() || subset < next) return;
    ++with_rows;
    next = subset + 1;
  });
  return count - with_rows;
}

}  // namespace metcodes::standard
