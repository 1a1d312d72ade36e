#include "sql/archive/table_layout.h"

#include <unordered_set>

#include "codec/error.h"
#include "codec/observations/schema/names.h"
#include "sql/archive/geopackage.h"
#include "sql/archive/qgis_style.h"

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

}  // namespace

void describe_column(Database& database, const std::string& table, const Column& column, const std::string& code_table,
                     const std::string& qualifies) {
  const auto& descriptor = column.descriptor;
  database
      .statement(
          "INSERT OR REPLACE INTO metcodes_columns (table_name, column_name, descriptor, title, unit, code_table, "
          "qualifies) VALUES (?, ?, ?, ?, ?, ?, ?)")
      .run(table, column.name, descriptor ? std::optional(descriptor->code()) : std::nullopt, column.title,
           unless_empty(column.unit), unless_empty(code_table), unless_empty(qualifies));

  std::string alias = column.alias();
  if (database.statement("SELECT 1 FROM gpkg_data_columns WHERE table_name = ? AND name = ? AND column_name != ?")
          .find_integer(table, alias, column.name))
    alias += " (" + column.name + ")";
  const bool is_enumeration = column.codes && column.codes->flag_bits == 0;
  database
      .statement(
          "INSERT OR REPLACE INTO gpkg_data_columns (table_name, column_name, name, title, description, "
          "constraint_name) VALUES (?1, ?2, ?3, ?3, ?4, ?5)")
      .run(table, column.name, alias, descriptor ? std::optional("Descriptor " + descriptor->text()) : std::nullopt,
           is_enumeration ? unless_empty(code_table) : std::nullopt);
}

bool TableLayout::Stored::can_hold(const Stored& other) const {
  return ours && type == other.type && unit == other.unit &&
         (code_table == other.code_table || code_table.empty() || other.code_table.empty());
}

TableLayout::TableLayout(Database& database, std::string name) : database_(database), name_(std::move(name)) {
  Statement& columns = database.statement(
      "SELECT lower(p.name), p.type, c.unit, c.code_table, c.fid NOTNULL FROM pragma_table_info(?1) p "
      "LEFT JOIN metcodes_columns c ON c.table_name = ?1 AND c.column_name = p.name");
  columns.each(
      [&] {
        columns_[columns.text(0)] = {columns.text(1), columns.text(2), columns.text(3), columns.integer(4) != 0};
      },
      name_);
  if (!columns_.empty() &&
      !database.statement("SELECT 1 FROM metcodes_tables WHERE table_name = ?").find_integer(name_))
    throw ArchiveError("it has a table " + name_ + " that metcodes did not make; rename that table and load again");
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
        if (columns_.size() >= kMaxColumns + 2) break;
        if (attempt > 0) {
          warn(concat("table ", name_, ": column ", first_choice, " has another type, unit or code table than \"",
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
  if (added.empty() && newly_coded.empty()) return names;

  const std::string style = make_style(database_, name_);
  std::string definitions;
  for (const std::size_t i : added) {
    const std::string definition = quote(names[i]) + " " + sql_type(columns[i].type);
    if (is_new)
      definitions += (definitions.empty() ? "" : ", ") + definition;
    else
      database_.execute("ALTER TABLE " + quote(name_) + " ADD COLUMN " + definition);
  }
  if (is_new) create(shape, definitions);
  added.insert(added.end(), newly_coded.begin(), newly_coded.end());
  for (const std::size_t i : added) {
    Column column = columns[i];
    column.name = names[i];
    describe_column(database_, name_, column, code_tables[i], column.about ? names[*column.about] : "");
  }
  if (is_new)
    add_style(database_, name_);
  else
    renew_style(database_, name_, style);
  return names;
}

void TableLayout::create(const TableShape& shape, const std::string& definitions) {
  create_feature_table(database_, name_, shape.table.title,
                       shape.table.geometry == GeometryType::any ? "GEOMETRY" : "POINT", definitions);
  const char* key = shape.table.depth < 2 ? "message_id, subset" : "message_id, subset, parent_item";
  database_.execute(concat("CREATE INDEX ", quote("idx_" + name_ + "_subset"), " ON ", quote(name_), " (", key, ")"));
  database_.execute(concat("CREATE INDEX ", quote("idx_" + name_ + "_time"), " ON ", quote(name_), " (time)"));
  database_.statement("INSERT OR REPLACE INTO metcodes_tables (table_name, parent) VALUES (?, ?)")
      .run(name_, unless_empty(shape.parent));
  // A table of this name may have been dropped.
  database_.statement("DELETE FROM metcodes_columns WHERE table_name = ?").run(name_);
  database_.statement("DELETE FROM gpkg_data_columns WHERE table_name = ?").run(name_);
}

}  // namespace metcodes::sql
