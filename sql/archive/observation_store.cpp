#include "sql/archive/observation_store.h"

namespace metcodes::sql {
namespace {

// The shape's columns, then the geometry.
class BatchRows final : public RowSource {
 public:
  BatchRows(const Table& table, const Batch& batch, std::span<const RowRange> ranges) : batch_(batch), ranges_(ranges) {
    columns_.reserve(table.columns().size());
    for (std::size_t i = 0; i < table.columns().size(); ++i)
      columns_.push_back({batch.has(i) ? batch.column(i).data() : nullptr, table.columns()[i].type});
    for (std::size_t row = 0; batch.has_outlines() && row < batch.rows(); ++row)
      if (const Outline* outline = batch.outline(row)) outlines_[row] = geometry_blob(*outline);
  }

  bool next() noexcept override {
    if (++row_ < end_) return true;
    if (ranges_.empty()) return false;
    row_ = ranges_.front().first;
    end_ = row_ + ranges_.front().count;
    message_id_ = ranges_.front().message_id;
    ranges_ = ranges_.subspan(1);
    return true;
  }

  void get(std::size_t index, ValueSlot slot) noexcept override {
    if (index == columns_.size()) return get_geometry(slot);
    if (index == kMessageIdColumn) return slot.set_integer(message_id_);
    Source& column = columns_[index];
    if (column.cells == nullptr || column.cells[row_].is_null()) return;
    const Cell cell = column.cells[row_];
    switch (column.type) {
      case ColumnType::integer:
        return slot.set_integer(cell.integer<std::int32_t>());
      case ColumnType::big_integer:
        return slot.set_integer(cell.integer<std::int64_t>());
      case ColumnType::real:
        return slot.set_real(cell.number());
      case ColumnType::text:
        return slot.set_text(batch_.text(cell));
      case ColumnType::identifier:
        return slot.set_integer(cell.whole());
      case ColumnType::time:
        if (column.time != cell.whole()) write_iso_time(cell.whole(), column.time_text.data());
        column.time = cell.whole();
        return slot.set_text({column.time_text.data(), kIsoTimeLength});
    }
  }

 private:
  struct Source {
    const Cell* cells;
    ColumnType type;
    Time time = kNoTime;
    std::array<char, kIsoTimeLength> time_text{};
  };

  void get_geometry(ValueSlot slot) {
    if (const auto found = outlines_.find(row_); found != outlines_.end()) {
      slot.set_blob(as_bytes(found->second));
    } else if (const Point point = batch_.points()[row_]; point.exists()) {
      point_ = geometry_blob(point);
      slot.set_blob(point_);
    }
  }

  const Batch& batch_;
  std::span<const RowRange> ranges_;  // those to come; none is empty
  std::vector<Source> columns_;
  std::map<std::size_t, std::string> outlines_;
  PointBlob point_{};
  std::size_t row_ = 0, end_ = 0;
  std::int64_t message_id_ = 0;
};

std::optional<Box> box_of_row(const Batch& batch, std::size_t row) {
  if (const Outline* outline = batch.has_outlines() ? batch.outline(row) : nullptr) return box_of(*outline);
  const Point point = batch.points()[row];
  return point.exists() ? std::optional(box_of(point)) : std::nullopt;
}

}  // namespace

ObservationStore::Binding& ObservationStore::bind(const SharedShape& shape) {
  if (const auto found = bindings_.find(shape); found != bindings_.end()) return found->second;
  const std::string& name = shape->table.name;
  auto found = tables_.find(name);
  if (found == tables_.end()) {
    const bool indexed = database_.has(name) && database_.has(spatial_index_name(name));
    found = tables_.emplace(name, StoredTable{TableLayout(database_, name), NewFeatures(name, indexed)}).first;
  }
  StoredTable& table = found->second;
  Binding binding{&table, table.layout.fit(*shape, codes_, warn_)};
  for (std::size_t i = 0; i < binding.names.size(); ++i)
    if (binding.names[i].empty()) binding.homeless.push_back(i);
  binding.names.emplace_back("geom");
  // Rows that lie where their parent does are found through its index.
  if (!table.features.indexed() && (shape->parent.empty() || shape->table.own_place))
    table.features.start_index(database_, feed_);
  return bindings_.emplace(shape, std::move(binding)).first->second;
}

void ObservationStore::insert(const SharedShape& shape, const Batch& batch, std::span<const RowRange> ranges) {
  Binding& binding = bind(shape);
  if (!binding.insert) binding.insert = feed_.prepare(shape->table.name, binding.names, RowFeed::OnConflict::fail);
  BatchRows rows(shape->table, batch, ranges);
  feed_.run(*binding.insert, rows);

  std::int64_t fid = database_.last_rowid() - database_.changes();  // AUTOINCREMENT counts up by one
  if (binding.table->features.indexed()) unindexed_rows_ += database_.changes();
  for (const RowRange& range : ranges) {
    for (std::size_t row = range.first; row < range.first + range.count; ++row)
      binding.table->features.add(++fid, box_of_row(batch, row));
  }
}

void ObservationStore::flush() {
  for (auto& [name, table] : tables_) table.features.flush(database_, feed_);
  unindexed_rows_ = 0;
  std::erase_if(bindings_, [](const auto& entry) { return entry.first.use_count() == 1; });
}

}  // namespace metcodes::sql
