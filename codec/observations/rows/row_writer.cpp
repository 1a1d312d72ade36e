#include "codec/observations/rows/row_writer.h"

#include <algorithm>

namespace metcodes {

// Writes the template's own values, and records the route for the Placer.
class RowWriter::Filler {
 public:
  explicit Filler(RowWriter& writer)
      : writer_(writer),
        binding_(*writer.binding_),
        structure_(binding_.structure()),
        slots_(writer.message_->slots_of(*writer.block_).data()) {}

  void values(std::uint32_t step, std::uint32_t slot, std::uint32_t count) {
    if (binding_.plan().steps[step].in_quality) return;
    const std::uint32_t table = binding_.table(structure_.steps[step].group);
    if (const Target& target = writer_.targets_[table]; target.holds(writer_.next_row_[table] - 1))
      put_run(target, writer_.next_row_[table] - 1, slots_ + slot, count);
    const Shortcuts& shortcuts = binding_.shortcuts();
    for (std::uint32_t at = shortcuts[step].next_wanted; at < step + count; at = shortcuts[at + 1].next_wanted)
      if (!structure_.steps[at].tied) writer_.route_.add_value(at, slot + at - step, at);
  }

  bool skip(std::uint32_t loop, std::uint32_t turns, std::uint32_t slot) {
    if (!structure_.is_group(loop)) return binding_.plan().steps[loop].in_quality;
    const StepMeaning& meaning = structure_.steps[loop];
    const std::uint32_t table = binding_.table(meaning.group), first = writer_.next_row_[table];
    const std::uint32_t run = binding_.shortcuts()[loop].run;
    writer_.route_.add(Route::Kind::plain_rows, meaning.group, first, turns);
    if (const Target& target = writer_.targets_[table]; target.batch != nullptr) {
      for (auto [row, end] = target.clip(first, turns); row < end; ++row)
        put_run(target, static_cast<std::uint32_t>(row), slots_ + slot + (row - first) * run, run);
      put_parent_item(meaning.group, first, turns);
    }
    writer_.next_row_[table] += turns;
    return true;
  }

  void enter(std::uint32_t group) { writer_.route_.add(Route::Kind::enter, group); }
  void leave(std::uint32_t group) { writer_.route_.add(Route::Kind::leave, group); }
  void close_row(std::uint32_t /*group*/) { writer_.route_.add(Route::Kind::close_row); }
  void increment(std::uint32_t step, std::uint32_t slot, std::uint32_t at) { writer_.route_.add_value(step, slot, at); }
  void open_row(std::uint32_t group) {
    const std::uint32_t row = writer_.next_row_[binding_.table(group)]++;
    writer_.route_.add(Route::Kind::open_row, group, row);
    put_parent_item(group, row, 1);
  }

 private:
  void put_run(const Target& target, std::uint32_t row, const Slot* slots, std::uint32_t count) {
    const std::uint32_t* const columns = binding_.columns();
    const Target own = target;  // a copy, which the cells that are written can't alias
    for (const Slot& slot : std::span(slots, count)) writer_.put(slot, own, row, columns[slot.step]);
  }

  void put_parent_item(std::uint32_t group, std::uint32_t row, std::uint32_t rows) {
    const Group& child = structure_.groups[group];
    const Target& target = writer_.targets_[binding_.table(group)];
    if (child.depth < 2) return;
    const auto [first, end] = target.clip(row, rows);
    if (first >= end) return;
    const Cell item = Cell::of_number(writer_.next_row_[binding_.table(child.parent)]);
    Cell* const cells = target.batch->cells(kParentItemColumn) + target.index(first);
    for (std::size_t subset = 0; subset < writer_.count_; ++subset)
      std::fill_n(cells + subset * target.stride, end - first, item);
  }

  RowWriter& writer_;
  const Binding& binding_;
  const Structure& structure_;
  const Slot* slots_;
};

void RowWriter::write(const Subsets& subsets, MessageLabel label, std::span<Batch* const> batches) {
  const auto& [message, block, binding, family, row_map, first, count, window] = subsets;
  const std::vector<std::uint32_t>& rows = row_map.rows;
  message_ = &message;
  block_ = &block;
  binding_ = &binding;
  family_ = &family;
  first_ = first;
  count_ = count;
  targets_.resize(rows.size());
  for (std::size_t table = 0; table < rows.size(); ++table) {
    const std::size_t held = table < batches.size() && batches[table] != nullptr ? window.share_of(rows[table]) : 0;
    Batch* const batch = held != 0 ? batches[table] : nullptr;
    targets_[table] = {batch, 0, held, window.first};
    if (batch == nullptr) continue;
    targets_[table].first = batch->add_rows(count * held, family_->tables[table].columns().size());
    put_labels(label, table);
  }
  next_row_.assign(rows.size(), 0);
  next_row_[binding_->table(0)] = 1;
  route_.start(*message_, *block_, binding_->structure(), first, count);
  Filler filler(*this);
  walker_.walk(*message_, *block_, binding_->structure(), binding_->shortcuts(), filler);
  const std::span<const Slot> slots = message_->slots_of(*block_);
  for (const auto& [slot, about, address] : row_map.quality)
    if (targets_[address.table].holds(address.row))
      put(slots[slot], targets_[address.table], address.row, address.column);
  put_places();
}

void RowWriter::put_all(const Slot& slot, const Target& target, std::uint32_t row, std::uint32_t column) {
  Batch& batch = *target.batch;
  if (!batch.has(column)) return;
  Cell* const cells = batch.cells(column) + target.index(row);
  if (!slot.varies()) {
    const Cell cell = slot.is_text ? batch.add_text(*message_, slot, 0) : Cell::of_number(slot.value);
    if (!cell.is_null())
      for (std::size_t subset = 0; subset < count_; ++subset) cells[subset * target.stride] = cell;
  } else if (slot.is_text) {
    for (std::uint32_t subset = 0; subset < count_; ++subset)
      cells[subset * target.stride] = batch.add_text(*message_, slot, first_ + subset);
  } else {
    numbers_.resize(count_);
    message_->numbers(slot, first_, numbers_);
    for (std::size_t subset = 0; subset < count_; ++subset)
      cells[subset * target.stride] = Cell::of_number(numbers_[subset]);
  }
}

void RowWriter::put_labels(MessageLabel label, std::size_t table) {
  const Target& target = targets_[table];
  Batch& batch = *target.batch;
  const std::size_t rows = count_ * target.stride;
  std::fill_n(batch.cells(kMessageColumn) + target.first, rows, Cell::of_number(static_cast<double>(label.number)));
  std::fill_n(batch.cells(kMessageIdColumn) + target.first, rows, Cell::of_whole(label.id));
  const bool has_items = family_->tables[table].depth != 0;
  for (std::uint32_t subset = 0; subset < count_; ++subset) {
    const std::size_t row = target.first + subset * target.stride;
    std::fill_n(batch.cells(kSubsetColumn) + row, target.stride,
                Cell::of_number(block_->first_subset + first_ + subset + 1));
    if (!has_items) continue;
    Cell* const items = batch.cells(kItemColumn) + row;
    const auto before = static_cast<std::uint32_t>(target.skipped);
    for (std::uint32_t item = 0; item < target.stride; ++item) items[item] = Cell::of_number(before + item + 1);
  }
}

void RowWriter::put_places() {
  for (std::uint32_t subset = 0; subset < count_; ++subset) {
    for (const Placer::Rows& rows : placer_.follow(route_, subset)) {
      const Target& target = targets_[binding_->table(rows.group)];
      const auto [first, end] = target.clip(rows.row, rows.count);
      if (first >= end) continue;
      const std::size_t row = target.index(first) + subset * target.stride;
      std::fill_n(target.batch->cells(kTimeColumn) + row, end - first, Cell::of_time(rows.time));
      std::fill_n(target.batch->mutable_points() + row, end - first, rows.point);
      if (rows.outline >= 0 && first == rows.row) target.batch->set_outline(row, placer_.outline(rows.outline));
    }
  }
}

}  // namespace metcodes
