#include "sql/archive/table_layout.h"

#include <unordered_set>

#include "codec/error.h"
#include "codec/observations/schema/names.h"
#include "sql/archive/styles/qgis_style.h"

namespace metcodes::sql {
namespace {

// GDAL reads MEDIUMINT as 32 bits and INTEGER as 64.
const char* sql_type(ColumnType type) {
  switch (type) {
    case ColumnType::integer:
      return "MEDIUMINT";
    case ColumnType::big_integer:
    case ColumnType::identifier:
      return "INTEGER";
    case ColumnType::real:
      return "REAL";
    case ColumnType::text:
      return "TEXT";
    case ColumnType::time:
      break;
  }
  return "DATETIME";
}

std::string mark_of(const Column& column) { return "_" + (column.descriptor ? column.descriptor->digits() : "other"); }

// Which of two rivals for a name a tabulator has marked depends on what it met first, so the mark is taken off, and a
// quality column follows the name that its element has in the archive.
std::string wanted_name(const std::vector<Column>& columns, std::size_t index, const std::vector<std::string>& names) {
  const Column& column = columns[index];
  std::string start, rest = column.name;
  if (column.about && !names[*column.about].empty() && rest.starts_with(columns[*column.about].name + '_')) {
    start = names[*column.about];
    rest.erase(0, columns[*column.about].name.size());
  }
  if (const std::string mark = mark_of(column); column.key.find(mark) == std::string::npos)
    rest = rest.substr(0, rest.rfind(mark));
  return start + rest;
}

// As in Table::add: x, x_012192, x_012192_2 ...
std::string candidate(const std::string& wanted, const Column& column, std::size_t attempt) {
  return shortened(attempt == 0 ? wanted : numbered(wanted + mark_of(column), attempt), kLongestColumnName);
}

void publish(Store& store, const std::string& table, const DescribedColumn& described) {
  const Column& column = described.column;
  const bool is_enumeration = column.codes && column.codes->flag_bits == 0;
  store.publish_column(table, column.name, column.alias(),
                       column.descriptor ? "Descriptor " + column.descriptor->text() : "",
                       is_enumeration ? described.code_table : "");
}

void describe(Store& store, const std::string& table, std::span<const DescribedColumn> columns) {
  ValueRows rows;
  for (const DescribedColumn& described : columns) {
    const Column& column = described.column;
    rows.add({table, column.name, column.descriptor ? Value(column.descriptor->code()) : Value(), column.title,
              unless_empty(column.unit), unless_empty(described.code_table), unless_empty(described.qualifies)});
    publish(store, table, described);
  }
  const std::array<std::string, 7> names{"table_name", "column_name", "descriptor", "title",
                                         "unit",       "code_table",  "qualifies"};
  store.add_to_list("metcodes_columns", names, rows);
}

}  // namespace

void create_table(Store& store, TableEntry entry, const std::string& title, const std::string& geometry_type,
                  std::span<const DescribedColumn> columns) {
  std::vector<ColumnDefinition> definitions;
  for (const DescribedColumn& described : columns)
    definitions.push_back({described.column.name, sql_type(described.column.type)});
  store.create_feature_table(entry.name, title, geometry_type, definitions);
  store.run("DELETE FROM metcodes_columns WHERE table_name = $1", entry.name);  // it may have been dropped
  entry.has_indexes = false;
  save_table_entry(store, entry);
  describe(store, entry.name, columns);
  add_style(store, entry.name);
  if (entry.own_place && !store.prefers_late_spatial_index()) store.create_spatial_index(entry.name);
}

bool TableLayout::Stored::can_hold(const Stored& other) const {
  return ours && type == other.type && unit == other.unit &&
         (code_table == other.code_table || code_table.empty() || other.code_table.empty());
}

TableLayout::TableLayout(Store& store, std::string name) : store_(store), entry_{std::move(name)} {
  for (const ColumnDefinition& column : store.columns(entry_.name))
    columns_[column.name] = {.type = column.type, .ours = false};
  if (columns_.empty()) return;
  const auto entry = find_table_entry(store, entry_.name);
  if (!entry)
    throw ArchiveError("it has a table " + entry_.name +
                       " that metcodes did not make; rename that table and load again");
  entry_ = *entry;
  const auto take = [&](const Row& row) {
    if (const auto found = columns_.find(row.text(0)); found != columns_.end())
      found->second = {found->second.type, row.text(1), row.text(2)};
  };
  store.each("SELECT column_name, unit, code_table FROM metcodes_columns WHERE table_name = $1", take, entry_.name);
}

std::vector<std::string> TableLayout::fit(const TableShape& shape, CodeStore& codes, const Warn& warn) {
  const std::vector<Column>& columns = shape.table.columns();
  const bool is_new = columns_.empty();
  if (is_new) columns_ = {{"fid", {.ours = false}}, {"geom", {.ours = false}}};

  std::vector<std::string> names(columns.size());
  std::unordered_set<std::string> taken;
  std::vector<std::size_t> added, newly_coded;
  std::vector<std::string> code_tables(columns.size());
  for (const std::size_t i : shape.table.display_order()) {
    const Column& column = columns[i];
    code_tables[i] = codes.add(column);
    const Stored wanted{sql_type(column.type), column.unit, code_tables[i]};
    const std::string first_choice = wanted_name(columns, i, names);
    for (std::size_t attempt = 0; names[i].empty(); ++attempt) {
      const std::string name = candidate(first_choice, column, attempt);
      if (const auto found = columns_.find(name); found == columns_.end()) {
        if (columns_.size() >= store_.limits().columns) break;
        if (attempt > 0) {
          warn(concat("table ", entry_.name, ": column ", first_choice, " has another type, unit or code table than \"",
                      column.alias(), "\", so those values go into ", name));
        }
        columns_[name] = wanted;
        added.push_back(i);
      } else if (!found->second.can_hold(wanted) || taken.contains(name)) {
        continue;
      } else if (found->second.code_table.empty() && !wanted.code_table.empty()) {
        found->second.code_table = wanted.code_table;
        newly_coded.push_back(i);
      }
      names[i] = *taken.insert(name).first;
    }
  }
  const auto described = [&](const std::vector<std::size_t>& indexes) {
    std::vector<DescribedColumn> list;
    for (const std::size_t i : indexes) {
      list.push_back({columns[i], code_tables[i], columns[i].about ? names[columns[i].about.value_or(0)] : ""});
      list.back().column.name = names[i];
    }
    return list;
  };
  if (is_new) {
    entry_ = {entry_.name, shape.parent, shape.parent.empty() || shape.table.own_place,
              shape.parent.empty() || shape.table.own_time, false};
    create_table(store_, entry_, shape.table.title, shape.table.geometry == GeometryType::any ? "GEOMETRY" : "POINT",
                 described(added));
  } else {
    if (!added.empty() || !newly_coded.empty()) widen(described(added), described(newly_coded));
    fit_indexes(shape);
  }
  return names;
}

void TableLayout::widen(std::span<const DescribedColumn> added, std::span<const DescribedColumn> newly_coded) {
  store_.need_alone();
  const std::string& table = entry_.name;
  const std::string style = make_style(store_, table);
  for (const DescribedColumn& described : added) {
    const Column& column = described.column;
    store_.add_column(table, {column.name, sql_type(column.type)});
    // A user may have dropped a column of this name.
    store_.run("DELETE FROM metcodes_columns WHERE table_name = $1 AND column_name = $2", table, column.name);
  }
  describe(store_, table, added);
  for (const DescribedColumn& described : newly_coded) {
    store_.run("UPDATE metcodes_columns SET code_table = $3 WHERE table_name = $1 AND column_name = $2", table,
               described.column.name, described.code_table);
    publish(store_, table, described);
  }
  renew_style(store_, table, style);
}

// Another version of a template may give a child places or times of its own, and a user may have dropped an index.
void TableLayout::fit_indexes(const TableShape& shape) {
  const bool gains = (shape.table.own_place && !entry_.own_place) || (shape.table.own_time && !entry_.own_time);
  if (!gains && (!entry_.has_indexes || !entry_.own_place || store_.has_spatial_index(entry_.name))) return;
  entry_.own_place |= shape.table.own_place;
  entry_.own_time |= shape.table.own_time;
  entry_.has_indexes = false;
  save_table_entry(store_, entry_);
}

}  // namespace metcodes::sql
