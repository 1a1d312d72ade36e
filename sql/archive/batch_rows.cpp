#include "sql/archive/batch_rows.h"

#include "sql/archive/row_checksum.h"

namespace metcodes::sql {
namespace {

inline Value value_of(const Batch& batch, ColumnType type, Cell cell) {
  switch (type) {
    case ColumnType::integer:
      return cell.integer<std::int32_t>();
    case ColumnType::big_integer:
      return cell.integer<std::int64_t>();
    case ColumnType::real:
      return cell.number();
    case ColumnType::text:
      return batch.text(cell);
    case ColumnType::identifier:
      return cell.whole();
    case ColumnType::time:
      break;
  }
  return Value::of_time(cell.whole());
}

Value geometry_of(const Batch& batch, std::size_t row, std::array<char, kPointWkbSize>& room) {
  if (const Outline* outline = batch.has_outlines() ? batch.outline(row) : nullptr)
    return Value::of_geometry(outline->wkb);
  const Point point = batch.points()[row];
  if (!point.exists()) return {};
  write_point_wkb(point, room.data());
  return Value::of_geometry({room.data(), room.size()});
}

}  // namespace

BatchRows::BatchRows(const Table& table, const Batch& batch, std::span<const RowRange> ranges)
    : batch_(batch), ranges_(ranges) {
  columns_.reserve(table.columns().size());
  for (std::size_t i = 0; i < table.columns().size(); ++i)
    columns_.push_back({batch.has(i) ? batch.column(i).data() : nullptr, table.columns()[i].type});
}

bool BatchRows::next() noexcept {
  if (++row_ < end_) return true;
  if (ranges_.empty()) return false;
  row_ = ranges_.front().first;
  end_ = row_ + ranges_.front().count;
  message_id_ = ranges_.front().message_id;
  ranges_ = ranges_.subspan(1);
  return true;
}

Value BatchRows::get(std::size_t column) noexcept {
  if (column == columns_.size()) return geometry_of(batch_, row_, point_);
  if (column == kMessageIdColumn) return message_id_;
  const Source& source = columns_[column];
  if (source.cells == nullptr || source.cells[row_].is_null()) return {};
  return value_of(batch_, source.type, source.cells[row_]);
}

BatchSurvey survey_batch(const Table& table, const Batch& batch) {
  const std::size_t rows = batch.rows();
  BatchSurvey survey{std::vector<std::uint64_t>(rows), std::vector<bool>(table.columns().size())};
  survey.has_values[kMessageIdColumn] = true;
  for (std::size_t column = 0; column < table.columns().size(); ++column) {
    if (column == kMessageIdColumn || !batch.has(column)) continue;
    const ColumnType type = table.columns()[column].type;
    const std::span<const Cell> cells = batch.column(column);
    bool found = false;
    for (std::size_t row = 0; row < rows; ++row) {
      if (cells[row].is_null()) continue;
      survey.row_sums[row] += checksum_of(value_of(batch, type, cells[row]));
      found = true;
    }
    survey.has_values[column] = found;
  }
  std::array<char, kPointWkbSize> room{};
  for (std::size_t row = 0; row < rows; ++row) survey.row_sums[row] += checksum_of(geometry_of(batch, row, room));
  return survey;
}

}  // namespace metcodes::sql
