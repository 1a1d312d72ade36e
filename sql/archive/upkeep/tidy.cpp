#include "sql/archive/upkeep/tidy.h"

#include <algorithm>
#include <set>

#include "codec/error.h"
#include "sql/archive/styles/qgis_style.h"
#include "sql/archive/upkeep/old_rows.h"

namespace metcodes::sql {
namespace {

// The tables that a new load of the archive's messages would make, even with no rows.
std::set<std::string> tables_in_use(Store& store, const TableList& list, const LayerChoice& layers) {
  std::map<std::string, std::vector<Table>> families;
  for (const std::string& root : store.find_texts("SELECT DISTINCT table_name FROM metcodes_messages")) families[root];
  for (const TableEntry& entry : list.all()) {
    const auto family = families.find(list.root_of(entry.name));
    if (family == families.end()) continue;
    std::vector<Table>& tables = family->second;
    Table table;
    table.name = entry.name;
    if (const auto parent = std::ranges::find(tables, entry.parent, &Table::name); parent != tables.end())
      table.parent = parent - tables.begin();
    tables.push_back(std::move(table));
  }
  std::set<std::string> used{kGribTable};
  for (const auto& [root, tables] : families) {
    const std::vector<bool> chosen = layers.choose(tables);
    for (std::size_t i = 0; i < tables.size(); ++i)
      if (chosen[i]) used.insert(tables[i].name);
  }
  return used;
}

bool drop_if_empty(Store& store, const std::string& table, const Warn& warn) {
  if (store.finds("SELECT 1 FROM " + quote(table)) || !users_columns(store, table).empty() ||
      store.finds("SELECT 1 FROM metcodes_tables WHERE parent = $1", table))
    return false;
  const std::string problem = store.attempt([&] {
    remove_style(store, table);
    store.drop_feature_table(table);
    forget_table(store, table);
  });
  if (!problem.empty()) warn(concat("table ", table, " is empty now, and stays: ", problem));
  return problem.empty();
}

// "probe" for "probe_012250", and "probe_percent_confidence" for "probe_012250_percent_confidence".
std::string without_mark(std::string name) {
  constexpr std::size_t kMarkLength = 7;
  for (std::size_t at = 0; (at = name.find("_0", at)) != std::string::npos; ++at) {
    const std::size_t end = std::min(name.find_first_not_of("0123456789", at + 1), name.size());
    if (end - at == kMarkLength) return name.erase(at, kMarkLength);
  }
  return name;
}

// A corrected table may change an element's type or unit, which sends its values to a column of another name.
void reclaim_names(Store& store, const std::string& table, const Warn& warn) {
  const std::vector<std::string> columns =
      store.find_texts("SELECT column_name FROM metcodes_columns WHERE table_name = $1 ORDER BY fid", table);
  std::set<std::string> claimed;
  const auto has_values = [&](const std::string& column) {
    return store.finds("SELECT 1 FROM " + quote(table) + " WHERE " + quote(column) + " NOTNULL");
  };
  for (const std::string& marked : columns) {
    const std::string plain = without_mark(marked);
    if (plain == marked || std::ranges::find(columns, plain) == columns.end() || claimed.contains(plain) ||
        has_values(plain) || !has_values(marked))
      continue;
    claimed.insert(plain);
    const std::string problem = store.attempt([&] {
      const std::string style = make_style(store, table);
      store.drop_column(table, plain);
      store.rename_column(table, marked, plain);
      store.run("DELETE FROM metcodes_columns WHERE table_name = $1 AND column_name = $2", table, plain);
      for (const char* name : {"column_name", "qualifies"}) {
        store.run(concat("UPDATE metcodes_columns SET ", name, " = $3 WHERE table_name = $1 AND ", name, " = $2"),
                  table, marked, plain);
      }
      renew_style(store, table, style);
    });
    if (!problem.empty())
      warn(concat("table ", table, ": column ", plain, " is empty now, and its values are in ", marked, ": ", problem));
  }
}

}  // namespace

void recount(Store& store, const std::string& table) {
  std::int64_t rows = 0;
  std::optional<Box> extent;
  store.each("SELECT geom FROM " + quote(table), [&](const Row& row) {
    ++rows;
    widen(extent, box_of_wkb(row.wkb(0)));
  });
  store.set_contents(table, rows, extent);
}

void tidy_tables(Store& store, const LayerChoice& layers, const Warn& warn) {
  store.keep_tables(Turn::alone);
  const TableList list(store);
  const std::set<std::string> used = tables_in_use(store, list, layers);
  for (auto entry = list.all().rbegin(); entry != list.all().rend(); ++entry) {
    const std::string& table = entry->name;
    write_alone(store, [&] {
      if (!store.has(table)) return forget_table(store, table);
      if (!used.contains(table) && drop_if_empty(store, table, warn)) return;
      reclaim_names(store, table, warn);
      recount(store, table);
    });
  }
}

}  // namespace metcodes::sql
