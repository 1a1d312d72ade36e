#include "sql/sqlite/schema_writer.h"

namespace metcodes::sql::sqlite {
namespace {

// A table with its R-tree and triggers takes ten statements.
constexpr int kCreatedBetweenMoves = 30;
constexpr std::int64_t kSmallSchema = 500;  // rows
constexpr int kBroughtBackBetweenMoves = 4;

// An R-tree is a virtual table rtree_TABLE_geom, and three real ones with a further word in their names.
constexpr const char* kEntriesOfFeatureTables = R"sql(
SELECT m.rowid, table_name, type, name, tbl_name, rootpage, sql FROM sqlite_master m CROSS JOIN metcodes_tables
  ON table_name = CASE WHEN tbl_name GLOB 'rtree_*_geom' THEN substr(tbl_name, 7, length(tbl_name) - 11)
                       WHEN tbl_name GLOB 'rtree_*_geom_node' THEN substr(tbl_name, 7, length(tbl_name) - 16)
                       WHEN tbl_name GLOB 'rtree_*_geom_rowid' THEN substr(tbl_name, 7, length(tbl_name) - 17)
                       WHEN tbl_name GLOB 'rtree_*_geom_parent' THEN substr(tbl_name, 7, length(tbl_name) - 18)
                       ELSE lower(tbl_name) END
  ORDER BY 1)sql";

}  // namespace

void SchemaWriter::use(const std::string& table) {
  bool moves = created_ >= kCreatedBetweenMoves || brought_back_ >= kBroughtBackBetweenMoves;
  if (moves && has_set_aside()) {
    moves = !connection_.has_table(table);
  } else if (moves) {
    moves = connection_.find_integer("SELECT count(*) FROM sqlite_master") > kSmallSchema;
    created_ = 0;
  }
  if (moves) set_aside();
  const auto entries = aside_.extract(table);
  if (entries) {
    put_back(entries.mapped());
    ++brought_back_;
  }
  if (moves || entries) reload();
}

void SchemaWriter::create(const std::string& sql) {
  ++created_;
  if (sql.starts_with("CREATE TABLE")) ++tables_made_;
  connection_.execute(sql);
}

void SchemaWriter::change(const std::string& sql) {
  restore();
  connection_.execute(sql);
}

void SchemaWriter::set_aside() {
  settle_();
  std::vector<std::int64_t> rows;
  connection_.each(kEntriesOfFeatureTables, [&](const Row& row) {
    rows.push_back(row.integer(0));
    aside_[row.text(1)].push_back({row.text(2), row.text(3), row.text(4), row.integer(5), row.text(6)});
  });
  if (!rows.empty())
    connection_.execute("PRAGMA writable_schema = ON; DELETE FROM sqlite_master WHERE rowid IN " + number_list(rows));
  created_ = 0;
  brought_back_ = 0;
}

// Their order matters: a table must come before its indexes and triggers.
void SchemaWriter::put_back(const std::vector<Entry>& entries) {
  connection_.execute("PRAGMA writable_schema = ON");
  for (const Entry& entry : entries) {
    connection_.run("INSERT INTO sqlite_master VALUES ($1, $2, $3, $4, $5)", entry.type, entry.name, entry.table,
                    entry.root_page, unless_empty(entry.sql));
  }
}

// It throws if the schema is not sound, so that such a one is never committed.
void SchemaWriter::reload() {
  connection_.execute("PRAGMA writable_schema = RESET; SELECT 1 FROM metcodes_meta LIMIT 1");
}

void SchemaWriter::restore() {
  for (const auto& [table, entries] : aside_) put_back(entries);
  forget();
}

void SchemaWriter::forget() {
  tables_made_ = 0;
  if (has_set_aside()) reload();
  aside_.clear();
  created_ = 0;
  brought_back_ = 0;
}

}  // namespace metcodes::sql::sqlite
