// A batch of rows behind the public interface.
#pragma once

#include <algorithm>

#include "codec/api/metcodes.h"
#include "codec/observations/rows/batch.h"
#include "codec/observations/schema/schema.h"

namespace metcodes {

class BatchView final : public Observations {
 public:
  BatchView(const Table& table, std::string_view parent, const Batch& batch)
      : table_(table), parent_(parent), batch_(batch), order_(table.display_order()) {}

  std::string_view table() const override { return table_.name; }
  std::string_view parent_table() const override { return parent_; }

  std::size_t columns() const override { return order_.size(); }
  std::string_view column_name(std::size_t column) const override { return table_.columns()[order_.at(column)].name; }
  std::string_view column_unit(std::size_t column) const override { return table_.columns()[order_.at(column)].unit; }
  std::optional<std::size_t> find_column(std::string_view name) const override {
    const auto index = table_.find(std::string(name));
    if (!index) return std::nullopt;
    return std::find(order_.begin(), order_.end(), *index) - order_.begin();
  }

  std::size_t rows() const override { return batch_.rows(); }

  Value value(std::size_t row, std::size_t column) const override {
    check(row);
    const std::size_t index = order_.at(column);
    const Cell cell = batch_.has(index) ? batch_.column(index)[row] : Cell::null();
    if (cell.is_null()) return {};
    switch (table_.columns()[index].type) {
      case ColumnType::integer:
      case ColumnType::big_integer:
        return static_cast<std::int64_t>(cell.number());
      case ColumnType::real:
        return cell.number();
      case ColumnType::text:
        return batch_.text(cell);
      case ColumnType::identifier:
        return cell.whole();
      case ColumnType::time:
        return Instant(Instant::duration(cell.whole()));
    }
    return {};
  }

  std::optional<LonLat> position(std::size_t row) const override {
    check(row);
    const Point point = batch_.points()[row];
    return point.exists() ? std::optional(LonLat{point.longitude, point.latitude}) : std::nullopt;
  }

  std::string_view outline(std::size_t row) const override {
    check(row);
    const Outline* outline = batch_.outline(row);
    return outline != nullptr ? outline->wkb : std::string_view();
  }

 private:
  void check(std::size_t row) const {
    if (row >= rows()) throw std::out_of_range("there is no row " + std::to_string(row) + " in " + table_.name);
  }

  const Table& table_;
  std::string_view parent_;
  const Batch& batch_;
  std::vector<std::size_t> order_;
};

}  // namespace metcodes
