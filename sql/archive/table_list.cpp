#include "sql/archive/table_list.h"

#include <algorithm>

#include "codec/error.h"
#include "codec/observations/schema/standard_layers.h"

namespace metcodes::sql {
namespace {

constexpr const char* kEntries = "SELECT table_name, parent, own_place, own_time, has_indexes FROM metcodes_tables";
constexpr const char* kEntriesOfFormat1 =
    "SELECT table_name, parent, CAST(parent ISNULL AS INTEGER), 1, 1 FROM metcodes_tables";

TableEntry entry_of(const Row& row) {
  const auto is_set = [&](int column) { return row.is_null(column) || row.integer(column) != 0; };
  return {row.text(0), row.text(1), is_set(2), is_set(3), is_set(4)};
}

bool has_column(const std::vector<ColumnDefinition>& columns, std::string_view name) {
  return std::ranges::find(columns, name, &ColumnDefinition::name) != columns.end();
}

std::vector<Index> wanted_indexes(Store& store, const TableEntry& entry) {
  const std::string prefix = "idx_" + entry.name + "_";
  if (entry.name == kGribTable)
    return {{prefix + "message", "message_id"}, {prefix + "time", "time"}, {prefix + "raster", "raster"}};
  const std::vector<ColumnDefinition> columns = store.columns(entry.name);
  std::vector<Index> indexes{{prefix + "subset", has_column(columns, "parent_item") ? "message_id, subset, parent_item"
                                                                                    : "message_id, subset"}};
  if (entry.own_time) indexes.push_back({prefix + "time", "time"});
  if (entry.parent.empty() && has_column(columns, "station_id"))
    indexes.push_back({prefix + "station", "station_id, time"});
  return indexes;
}

}  // namespace

bool is_standard_table(std::string_view name) {
  return std::ranges::any_of(standard::layers(),
                             [&](const standard::Layer& layer) { return layer.table.name == name; });
}

TableList::TableList(Store& store) {
  const bool is_format_1 = !has_column(store.columns("metcodes_tables"), "has_indexes");
  store.each(concat(is_format_1 ? kEntriesOfFormat1 : kEntries, " ORDER BY fid"), [&](const Row& row) {
    by_name_.emplace(row.text(0), entries_.size());
    entries_.push_back(entry_of(row));
  });
}

const TableEntry* TableList::find(const std::string& table) const {
  const auto found = by_name_.find(table);
  return found == by_name_.end() ? nullptr : &entries_[found->second];
}

std::string TableList::root_of(std::string table) const {
  for (std::size_t depth = 0; depth < entries_.size(); ++depth) {
    const TableEntry* entry = find(table);
    if (entry == nullptr || entry->parent.empty()) break;
    table = entry->parent;
  }
  return table;
}

std::vector<std::string> TableList::tables_of(std::span<const std::string> roots) const {
  std::vector<std::string> tables;
  for (const TableEntry& entry : entries_) {
    if (is_standard_table(entry.name) || std::ranges::find(roots, root_of(entry.name)) != roots.end())
      tables.push_back(entry.name);
  }
  return tables;
}

std::optional<TableEntry> find_table_entry(Store& store, const std::string& table) {
  std::optional<TableEntry> entry;
  const auto take = [&](const Row& row) { entry = entry_of(row); };
  store.each(concat(kEntries, " WHERE table_name = $1"), take, table);
  return entry;
}

void save_table_entry(Store& store, const TableEntry& entry) {
  store.need_alone();
  store.run(
      "INSERT INTO metcodes_tables (table_name, parent, own_place, own_time, has_indexes) VALUES ($1, $2, $3, $4, $5) "
      "ON CONFLICT (table_name) DO UPDATE SET parent = excluded.parent, own_place = excluded.own_place, "
      "own_time = excluded.own_time, has_indexes = excluded.has_indexes",
      entry.name, unless_empty(entry.parent), entry.own_place, entry.own_time, entry.has_indexes);
}

void forget_table(Store& store, const std::string& table) {
  store.need_alone();
  store.run("DELETE FROM metcodes_tables WHERE table_name = $1", table);
  store.run("DELETE FROM metcodes_columns WHERE table_name = $1", table);
}

std::vector<Index> missing_indexes(Store& store, const TableEntry& entry) {
  const std::vector<Index> present = store.indexes(entry.name);
  std::vector<Index> missing = wanted_indexes(store, entry);
  std::erase_if(missing, [&](const Index& index) {
    return std::ranges::find(present, index.name, &Index::name) != present.end();
  });
  return missing;
}

void complete_indexes(Store& store, TableEntry entry) {
  if (store.has(entry.name)) {
    for (const Index& index : missing_indexes(store, entry)) store.create_index(entry.name, index);
    if (entry.own_place && !store.has_spatial_index(entry.name)) store.create_spatial_index(entry.name);
  }
  entry.has_indexes = true;
  save_table_entry(store, entry);
}

void complete_indexes(Store& store) {
  bool is_begun = false;
  for (const std::string& table :
       store.find_texts("SELECT table_name FROM metcodes_tables WHERE has_indexes = 0 ORDER BY fid")) {
    if (!is_begun) store.begin(Turn::alone);
    if (const auto entry = find_table_entry(store, table)) complete_indexes(store, *entry);
    is_begun = !store.is_commit_due();
    if (!is_begun) store.commit();
  }
  if (is_begun) store.commit();
}

std::string messages_of_tables(Store& store, std::vector<std::string>& tables) {
  const TableList list(store);
  std::string condition;
  for (std::string& table : tables) {
    // With --layers, a template may have messages and no table.
    if (list.find(table) == nullptr && !store.finds("SELECT 1 FROM metcodes_messages WHERE table_name = $1", table))
      throw ArchiveError("it has no table '" + table + "'; metcodes info lists its tables");
    table = list.root_of(table);
    condition += condition.empty() ? "(" : " OR ";
    condition += is_standard_table(table) ? "message_id IN (SELECT message_id FROM " + quote(table) + ")"
                                          : "table_name = " + literal(table);
  }
  return condition + ")";
}

}  // namespace metcodes::sql
