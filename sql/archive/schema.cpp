#include "sql/archive/schema.h"

#include <array>

#include "codec/error.h"
#include "sql/archive/archive.h"
#include "sql/archive/geopackage.h"
#include "sql/archive/grib_store.h"

namespace metcodes::sql {
namespace {

struct Definition {
  const char* name;
  const char* description;
  const char* columns;
};

// Long values come last, so that reading the others never follows them into overflow pages.
constexpr std::array kTables{
    Definition{"metcodes_meta", "The archive's format version", "key TEXT NOT NULL UNIQUE, value TEXT NOT NULL"},
    Definition{"metcodes_messages", "Each distinct message",
               "message_id INTEGER NOT NULL UNIQUE, hash TEXT NOT NULL, code TEXT NOT NULL, table_name TEXT NOT NULL, "
               "time DATETIME, first_time DATETIME, last_time DATETIME, subsets MEDIUMINT, edition MEDIUMINT, "
               "centre MEDIUMINT, subcentre MEDIUMINT, category MEDIUMINT, subcategory MEDIUMINT, "
               "local_subcategory MEDIUMINT, master_version MEDIUMINT, local_version MEDIUMINT, "
               "update_sequence MEDIUMINT, source TEXT NOT NULL, message INTEGER, byte_offset INTEGER NOT NULL, "
               "length INTEGER NOT NULL, heading TEXT, tables_id INTEGER, original BLOB"},
    Definition{"metcodes_rejected", "Messages that could not be read",
               "hash TEXT NOT NULL UNIQUE, code TEXT NOT NULL, reason TEXT NOT NULL, source TEXT NOT NULL, "
               "message INTEGER, byte_offset INTEGER NOT NULL, length INTEGER NOT NULL, heading TEXT, "
               "tables_id INTEGER, original BLOB"},
    Definition{"metcodes_carried_tables", "Messages that define tables for those after them",
               "tables_id INTEGER NOT NULL UNIQUE, previous_id INTEGER, hash TEXT NOT NULL, code TEXT NOT NULL, "
               "original BLOB NOT NULL"},
    Definition{"metcodes_tables", "The tables of observations, and their parents",
               "table_name TEXT NOT NULL UNIQUE, parent TEXT"},
    Definition{"metcodes_columns", "The descriptor and unit of each column",
               "table_name TEXT NOT NULL, column_name TEXT NOT NULL, descriptor MEDIUMINT, title TEXT NOT NULL, "
               "unit TEXT, code_table TEXT, qualifies TEXT, UNIQUE (table_name, column_name)"},
    Definition{"metcodes_codes", "The meanings of code figures and flags",
               "code_table TEXT NOT NULL, descriptor MEDIUMINT, code INTEGER NOT NULL, bit MEDIUMINT, "
               "meaning TEXT NOT NULL, UNIQUE (code_table, code)"},
    Definition{"layer_styles", "Styles for QGIS",
               "f_table_catalog TEXT, f_table_schema TEXT, f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, "
               "styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT, owner TEXT, ui TEXT, "
               "update_time DATETIME"},
};

constexpr const char* kIndexes = R"sql(
CREATE INDEX idx_metcodes_messages_time ON metcodes_messages (last_time, first_time);
CREATE INDEX idx_metcodes_messages_tables ON metcodes_messages (tables_id) WHERE tables_id NOTNULL;
CREATE INDEX idx_metcodes_rejected_damaged ON metcodes_rejected (source, byte_offset) WHERE message ISNULL;
)sql";

}  // namespace

void create_schema(Database& database) {
  create_geopackage(database);
  for (const Definition& table : kTables) {
    // QGIS knows a style by its `id`.
    const char* key = std::string_view(table.name) == "layer_styles" ? "id" : "fid";
    database.execute(
        concat("CREATE TABLE ", table.name, " (", key, " INTEGER PRIMARY KEY NOT NULL, ", table.columns, ")"));
    register_attributes(database, table.name, table.description);
  }
  database.execute(kIndexes);
  GribStore::create_table(database);
  database.prepare("INSERT INTO metcodes_meta (key, value) VALUES ('format_version', ?)").run(kFormatVersion);
}

}  // namespace metcodes::sql
