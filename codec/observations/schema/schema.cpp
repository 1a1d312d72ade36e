#include "codec/observations/schema/schema.h"

#include "codec/error.h"
#include "codec/observations/schema/names.h"

namespace metcodes {
namespace {

bool holds_the_same(const Column& one, const Column& other) {
  const bool codes_differ = one.codes && other.codes &&
                            (one.codes->name != other.codes->name || one.codes->flag_bits != other.codes->flag_bits);
  return one.type == other.type && one.unit == other.unit && !codes_differ;
}

}  // namespace

std::optional<std::size_t> Table::find(const std::string& column) const {
  const auto found = by_name_.find(column);
  return found == by_name_.end() ? std::nullopt : std::optional(found->second);
}

std::size_t Table::add(Column column) {
  const std::string wanted = std::move(column.name), plain_title = column.title;
  column.name = shortened(wanted, kLongestColumnName);
  for (std::size_t attempt = 1; const auto index = find(column.name); ++attempt) {
    if (holds_the_same(columns_[*index], column)) return *index;
    const std::string mark = column.descriptor ? column.descriptor->digits() : "other";
    column.name = shortened(numbered(concat(wanted, '_', mark), attempt), kLongestColumnName);
  }
  if (columns_.size() >= kMaxColumns)
    fail("table ", name, " would have more than ", kMaxColumns, " columns; the driver's LAYOUT=VALUES can read it");
  for (std::size_t number = 2; !aliases_.insert(column.alias()).second; ++number)
    column.title = plain_title + " (" + std::to_string(number) + ")";
  by_name_.emplace(column.name, columns_.size());
  columns_.push_back(std::move(column));
  return columns_.size() - 1;
}

void Table::add_fixed_columns() {
  add({"message", ColumnType::big_integer, "Message"});
  add({"message_id", ColumnType::identifier, "Message ID"});
  add({"subset", ColumnType::integer, "Subset"});
  add({"time", ColumnType::time, "Time (UTC)"});
  if (depth >= 1) add({"item", ColumnType::integer, "Item"});
  if (depth >= 2) add({"parent_item", ColumnType::integer, "Parent item"});
}

std::vector<std::size_t> Table::display_order() const {
  std::vector<std::vector<std::size_t>> beside(columns_.size());
  std::vector<std::size_t> order, to_do;
  for (std::size_t index = columns_.size(); index-- > 0;) {
    const auto& about = columns_[index].about;
    (about ? beside[*about] : to_do).push_back(index);
  }
  while (!to_do.empty()) {
    order.push_back(to_do.back());
    to_do.pop_back();
    to_do.insert(to_do.end(), beside[order.back()].begin(), beside[order.back()].end());
  }
  return order;
}

}  // namespace metcodes
