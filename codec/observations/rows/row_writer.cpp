#include "codec/observations/rows/row_writer.h"

#include <algorithm>

#include "codec/descriptors/column.h"

namespace metcodes {

// Writes the template's own values, and records the route for the Placer.
class RowWriter::Filler : public Route::Recorder {
 public:
  explicit Filler(RowWriter& writer)
      : Recorder(writer.route_, writer.binding_->shortcuts()),
        writer_(writer),
        binding_(*writer.binding_),
        structure_(binding_.structure()),
        slots_(writer.message_->slots_of(*writer.block_).data()) {}

  void values(std::uint32_t step, std::uint32_t slot, std::uint32_t count) {
    if (binding_.plan().steps[step].in_quality) return;
    const std::uint32_t table = binding_.table(structure_.steps[step].group);
    if (const Target& target = writer_.targets_[table]; target.holds(writer_.next_row_[table] - 1))
      put_rows(target, writer_.next_row_[table] - 1, 1, slots_ + slot, count);
    Recorder::values(step, slot, count);
  }

  bool skip(std::uint32_t loop, std::uint32_t turns, std::uint32_t slot) {
    if (!structure_.is_group(loop)) return binding_.plan().steps[loop].in_quality;
    const std::uint32_t group = structure_.steps[loop].group, table = binding_.table(group);
    const std::uint32_t first = writer_.next_row_[table], run = binding_.shortcuts()[loop].run;
    const Target& target = writer_.targets_[table];
    if (const auto [row, end] = target.clip(first, turns); row < end) {
      put_rows(target, row, end - row, slots_ + slot + (row - first) * run, run);
      put_parent_item(group, row, end - row);
    }
    writer_.next_row_[table] += turns;
    return Recorder::skip(loop, turns, slot, first);
  }

  void open_row(std::uint32_t group) {
    const std::uint32_t table = binding_.table(group), row = writer_.next_row_[table]++;
    if (writer_.targets_[table].holds(row)) put_parent_item(group, row, 1);
    Recorder::open_row(group, row);
  }

 private:
  // Each row has `run` slots, of the same steps.
  [[gnu::always_inline]] void put_rows(const Target& target, std::size_t row, std::size_t rows, const Slot* slots,
                                       std::size_t run) {
    const std::uint32_t* const columns = binding_.columns();
    const Batch::Writer batch = target.batch->writer(target.index(row));
    for (const Slot& slot : std::span(slots, run)) {
      Cell* const cells = batch.cell(columns[slot.step]);
      if (cells == nullptr) continue;
      for (std::size_t turn = 0; turn < rows; ++turn) writer_.put((&slot)[turn * run], target, cells + turn);
    }
  }

  void put_parent_item(std::uint32_t group, std::size_t row, std::size_t rows) {
    const Group& child = structure_.groups[group];
    const Target& target = writer_.targets_[binding_.table(group)];
    if (child.depth >= 2)
      std::fill_n(target.batch->cells(kParentItemColumn) + target.index(row), rows,
                  Cell::of_number(writer_.next_row_[binding_.table(child.parent)]));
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
    targets_[table].first = batch->add_rows(held, family_->tables[table].columns().size(), (count - 1) * held);
    put_labels(label, table);
  }
  varying_.clear();
  next_row_.assign(rows.size(), 0);
  next_row_[binding_->table(0)] = 1;
  route_.start(*message_, *block_, binding_->structure(), first, count);
  Filler filler(*this);
  walker_.walk(*message_, *block_, binding_->structure(), binding_->shortcuts(), filler);
  put_quality(row_map);
  if (count > 1) put_other_subsets();
  put_varying();
  put_places();
}

void RowWriter::put_text(const Slot& slot, const Target& target, Cell* cell) {
  *cell = target.batch->add_text(*message_, slot, 0);
}

void RowWriter::put_labels(MessageLabel label, std::size_t table) {
  const Target& target = targets_[table];
  const auto fill = [&](std::size_t column, Cell cell) {
    std::fill_n(target.batch->cells(column) + target.first, target.stride, cell);
  };
  fill(kMessageColumn, Cell::of_number(static_cast<double>(label.number)));
  fill(kMessageIdColumn, Cell::of_whole(label.id));
  fill(kSubsetColumn, Cell::of_number(block_->first_subset + first_ + 1));
  if (family_->tables[table].depth == 0) return;
  Cell* const items = target.batch->cells(kItemColumn) + target.first;
  const auto before = static_cast<double>(target.skipped);
  for (std::int32_t item = 0, end = static_cast<std::int32_t>(target.stride); item < end; ++item)
    items[item] = Cell::of_number(before + 1 + item);
}

void RowWriter::put_quality(const RowMap& row_map) {
  const Slot* const slots = message_->slots_of(*block_).data();
  // Many in a row go to the same table.
  for (auto next = row_map.quality.begin(), end = row_map.quality.end(); next != end;) {
    const std::uint32_t table = next->address.table;
    const Target target = targets_[table];  // a copy, which the cells that are written can't alias
    const Batch::Writer batch = target.batch != nullptr ? target.batch->writer(target.first) : Batch::Writer();
    for (; next != end && next->address.table == table; ++next) {
      if (!target.holds(next->address.row)) continue;
      if (Cell* const cell = batch.cell(next->address.column))
        put(slots[next->slot], targets_[table], cell + (next->address.row - target.skipped));
    }
  }
}

void RowWriter::put_other_subsets() {
  for (const Target& target : targets_) {
    if (target.batch == nullptr) continue;
    target.batch->repeat_rows(target.stride, count_ - 1);
    Cell* const numbers = target.batch->cells(kSubsetColumn) + target.first;
    for (std::uint32_t subset = 1; subset < count_; ++subset)
      std::fill_n(numbers + subset * target.stride, target.stride,
                  Cell::of_number(block_->first_subset + first_ + subset + 1));
  }
}

void RowWriter::put_varying() {
  const std::uint32_t first = first_, count = count_;
  for (const Varying& varying : varying_) {
    const Slot& slot = *varying.slot;
    const auto put_each = [cell = varying.cell, stride = varying.target->stride, count](const auto& cell_of) {
      for (std::uint32_t subset = 0; subset < count; ++subset) cell[subset * stride] = cell_of(subset);
    };
    if (slot.is_text) {
      put_each([&](std::uint32_t subset) { return varying.target->batch->add_text(*message_, slot, first + subset); });
    } else if (count < PackedColumn::kWorthVectors) {
      const PackedColumn column(*message_, slot);
      put_each([&](std::uint32_t subset) { return Cell::of_number(column[first + subset]); });
    } else {
      numbers_.resize(count);
      message_->numbers(slot, first, numbers_);
      put_each([numbers = numbers_.data()](std::uint32_t subset) { return Cell::of_number(numbers[subset]); });
    }
  }
}

void RowWriter::put_places() {
  if (count_ > 1) scan_line_.start(route_);
  std::span<const Placer::Rows> found;
  for (std::uint32_t subset = 0; subset < count_; ++subset) {
    const Point moved = count_ > 1 ? scan_line_.moved_to(subset) : Point();
    if (!moved.exists()) found = placer_.follow(route_, subset);
    for (const Placer::Rows& rows : found) {
      const Target& target = targets_[binding_->table(rows.group)];
      const auto [first, end] = target.clip(rows.row, rows.count);
      if (first >= end) continue;
      const std::size_t row = target.index(first) + subset * target.stride;
      std::fill_n(target.batch->cells(kTimeColumn) + row, end - first, Cell::of_time(rows.time));
      std::fill_n(target.batch->mutable_points() + row, end - first,
                  Point(moved.exists() && rows.point.exists() ? moved : rows.point));
      if (rows.outline >= 0 && first == rows.row) target.batch->set_outline(row, placer_.outline(rows.outline));
    }
  }
}

}  // namespace metcodes
