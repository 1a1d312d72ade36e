// FileStore's tables, columns and indexes.
#include "codec/error.h"
#include "sql/sqlite/file_store.h"
#include "sql/sqlite/geopackage.h"

namespace metcodes::sql::sqlite {
namespace {

// QGIS knows a style by its `id`.
constexpr const char* kStyles = R"sql(
CREATE TABLE layer_styles (id INTEGER PRIMARY KEY NOT NULL, f_table_catalog TEXT, f_table_schema TEXT,
  f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN,
  description TEXT, owner TEXT, ui TEXT, update_time DATETIME);
CREATE INDEX idx_layer_styles_table ON layer_styles (f_table_name);
)sql";

// SQLite itself lets a view outlive what it reads.
void refuse_if_in_view(Connection& connection, const std::string& table, const std::string& column) {
  const auto view = connection.find_text(
      "SELECT name FROM sqlite_master WHERE type = 'view' AND instr(lower(sql), $1) AND instr(lower(sql), $2)", table,
      column);
  if (view) throw ArchiveError("the view " + *view + " may need it");
}

}  // namespace

std::vector<ColumnDefinition> FileStore::columns(const std::string& table) {
  schema_.use(table);
  std::vector<ColumnDefinition> found;
  const auto take = [&](const Row& row) { found.push_back({row.text(0), row.text(1)}); };
  each("SELECT lower(name), type FROM pragma_table_info($1)", take, table);
  return found;
}

void FileStore::create_base() {
  create_geopackage(connection_);
  execute(kStyles);
  register_attributes(connection_, "layer_styles", "Styles for QGIS");
}

void FileStore::create_list(const std::string& table, const std::string& title, const std::string& definition) {
  schema_.create("CREATE TABLE " + table + " (fid INTEGER PRIMARY KEY NOT NULL, " + definition + ")");
  register_attributes(connection_, table, title);
}

void FileStore::create_feature_table(const std::string& table, const std::string& title,
                                     const std::string& geometry_type, std::span<const ColumnDefinition> columns) {
  schema_.use(table);
  std::string sql = "CREATE TABLE " + quote(table) + " (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom ";
  sql += geometry_type;
  for (const ColumnDefinition& column : columns) sql.append(", ").append(quote(column.name)).append(" " + column.type);
  schema_.create(sql + ")");
  register_features(schema_, table, title, geometry_type);
}

void FileStore::drop_feature_table(const std::string& table) {
  schema_.restore();
  refuse_if_in_view(connection_, table, table);
  schema_.change("DROP TABLE " + quote(table));
  unregister_features(schema_, table);
}

void FileStore::drop_column(const std::string& table, const std::string& column) {
  schema_.restore();
  refuse_if_in_view(connection_, table, column);
  schema_.change("ALTER TABLE " + quote(table) + " DROP COLUMN " + quote(column));
  run("DELETE FROM gpkg_data_columns WHERE table_name = $1 AND column_name = $2", table, column);
}

void FileStore::rename_column(const std::string& table, const std::string& from, const std::string& to) {
  schema_.change("ALTER TABLE " + quote(table) + " RENAME COLUMN " + quote(from) + " TO " + quote(to));
  run("UPDATE gpkg_data_columns SET column_name = $3 WHERE table_name = $1 AND column_name = $2", table, from, to);
}

void FileStore::add_column(const std::string& table, const ColumnDefinition& column) {
  schema_.change("ALTER TABLE " + quote(table) + " ADD COLUMN " + quote(column.name) + " " + column.type);
}

void FileStore::publish_column(const std::string& table, const std::string& column, const std::string& alias,
                               const std::string& description, const std::string& domain) {
  const bool is_taken =
      finds("SELECT 1 FROM gpkg_data_columns WHERE table_name = $1 AND name = $2 AND column_name != $3", table, alias,
            column);
  run("INSERT OR REPLACE INTO gpkg_data_columns (table_name, column_name, name, title, description, constraint_name) "
      "VALUES ($1, $2, $3, $3, $4, $5)",
      table, column, is_taken ? alias + " (" + column + ")" : alias, unless_empty(description), unless_empty(domain));
}

void FileStore::publish_code(const std::string& domain, std::int64_t figure, const std::string& meaning) {
  run("INSERT INTO gpkg_data_column_constraints (constraint_name, constraint_type, value, description) "
      "VALUES ($1, 'enum', $2, $3) ON CONFLICT DO UPDATE SET description = excluded.description",
      domain, figure, meaning);
}

std::vector<Index> FileStore::indexes(const std::string& table) {
  schema_.use(table);
  std::vector<Index> found;
  const auto take = [&](const Row& row) { found.push_back({row.text(0), row.text(1), row.integer(2) != 0}); };
  each(R"(SELECT l.name, (SELECT group_concat(name, ', ') FROM pragma_index_info(l.name)), l."unique"
          FROM pragma_index_list($1) l)",
       take, table);
  return found;
}

void FileStore::create_index(const std::string& table, const Index& index) {
  execute("PRAGMA cache_size = -8192");  // sorting takes as much memory again as the cache may
  schema_.use(table);
  schema_.create(concat("CREATE INDEX ", quote(index.name), " ON ", quote(table), " (", index.columns, ")"));
}

bool FileStore::has_spatial_index(const std::string& table) {
  schema_.use(table);
  return connection_.has_table(spatial_index_name(table));
}

void FileStore::create_spatial_index(const std::string& table) {
  schema_.use(table);
  create_rtree(schema_, table);
  added_.fill_rtree(table);
}

void FileStore::drop_spatial_index(const std::string& table) {
  added_.flush();
  drop_rtree(schema_, table);
}

}  // namespace metcodes::sql::sqlite
