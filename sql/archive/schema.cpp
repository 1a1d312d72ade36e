#include "sql/archive/schema.h"

#include <algorithm>
#include <charconv>

#include "codec/error.h"
#include "codec/observations/schema/domain.h"
#include "codec/observations/schema/standard_layers.h"
#include "sql/archive/grib_store.h"
#include "sql/archive/layer_choice.h"
#include "sql/archive/settings.h"
#include "sql/archive/table_list.h"

namespace metcodes::sql {
namespace {

struct List {
  int format;  // the first that has it
  const char* name;
  const char* title;
  const char* columns;
};

// Long values come last, so that SQLite never follows them into overflow pages to read the others.
constexpr std::array kLists{
    List{1, "metcodes_meta", "The archive's format version and settings",
         "key TEXT NOT NULL UNIQUE, value TEXT NOT NULL"},
    List{1, "metcodes_messages", "Each distinct message",
         "message_id INTEGER NOT NULL UNIQUE, hash TEXT NOT NULL, code TEXT NOT NULL, table_name TEXT NOT NULL, "
         "time DATETIME, first_time DATETIME, last_time DATETIME, subsets MEDIUMINT, edition MEDIUMINT, "
         "centre MEDIUMINT, subcentre MEDIUMINT, category MEDIUMINT, subcategory MEDIUMINT, "
         "local_subcategory MEDIUMINT, master_version MEDIUMINT, local_version MEDIUMINT, "
         "update_sequence MEDIUMINT, source TEXT NOT NULL, message INTEGER, byte_offset INTEGER NOT NULL, "
         "length INTEGER NOT NULL, heading TEXT, tables_id INTEGER, arrival_time DATETIME, decoded_by TEXT, "
         "row_count INTEGER, row_checksum INTEGER, original BLOB"},
    List{1, "metcodes_rejected", "Messages that could not be read",
         "hash TEXT NOT NULL UNIQUE, code TEXT NOT NULL, reason TEXT NOT NULL, source TEXT NOT NULL, "
         "message INTEGER, byte_offset INTEGER NOT NULL, length INTEGER NOT NULL, heading TEXT, "
         "tables_id INTEGER, arrival_time DATETIME, original BLOB"},
    List{1, "metcodes_carried_tables", "Messages that define tables for those after them",
         "tables_id INTEGER NOT NULL UNIQUE, previous_id INTEGER, hash TEXT NOT NULL, code TEXT NOT NULL, "
         "original BLOB NOT NULL"},
    List{1, "metcodes_tables", "The tables of observations, and their parents",
         "table_name TEXT NOT NULL UNIQUE, parent TEXT, own_place MEDIUMINT, own_time MEDIUMINT, "
         "has_indexes MEDIUMINT"},
    List{1, "metcodes_columns", "The descriptor and unit of each column",
         "table_name TEXT NOT NULL, column_name TEXT NOT NULL, descriptor MEDIUMINT, title TEXT NOT NULL, "
         "unit TEXT, code_table TEXT, qualifies TEXT, UNIQUE (table_name, column_name)"},
    List{1, "metcodes_codes", "The meanings of code figures and flags",
         "code_table TEXT NOT NULL, descriptor MEDIUMINT, code INTEGER NOT NULL, bit MEDIUMINT, "
         "meaning TEXT NOT NULL, UNIQUE (code_table, code)"},
    List{2, "metcodes_files", "The files that have been read",
         "path TEXT NOT NULL, host TEXT NOT NULL, stamp TEXT NOT NULL, UNIQUE (path, host)"},
    List{2, "metcodes_pruned", "How far back messages are kept",
         "table_name TEXT NOT NULL UNIQUE, kept_from DATETIME NOT NULL"},
};

void add_columns(Store& store, const char* table, std::initializer_list<ColumnDefinition> columns) {
  for (const ColumnDefinition& column : columns) store.add_column(table, column);
}

// Format 1 indexed every table by time. Should a child's first rows mislead, the next load of it brings the index back.
void note_own_times_and_places(Store& store) {
  for (TableEntry entry : TableList(store).all()) {
    const bool exists = store.has(entry.name);
    entry.own_place = entry.parent.empty() || store.has_spatial_index(entry.name);
    entry.own_time = entry.parent.empty() || !exists || !store.has(entry.parent) ||
                     store.finds(concat("SELECT 1 FROM (SELECT message_id, subset, time FROM ", quote(entry.name),
                                        " LIMIT 10000) c JOIN ", quote(entry.parent),
                                        " p USING (message_id, subset) WHERE c.time IS NOT p.time"));
    if (!entry.own_time) store.execute("DROP INDEX IF EXISTS " + quote("idx_" + entry.name + "_time"));
    save_table_entry(store, entry);
  }
}

// Only files have had format 1.
void upgrade_format_1(Store& store, const Warn& warn) {
  note_own_times_and_places(store);
  for (const std::string& domain : store.find_texts("SELECT DISTINCT code_table FROM metcodes_codes WHERE bit ISNULL"))
    store.publish_code(domain, kUnusedFigure, kUnusedMeaning);
  for (const List& list : kLists)
    if (list.format == 2) store.create_list(list.name, list.title, list.columns);

  std::string layers = LayerChoice().text();
  for (const standard::Layer& layer : standard::layers()) {
    const std::string& name = layer.table.name;
    if (!store.has(name)) continue;
    warn("it has a table or view " + name + " of its own, so that standard layer is left out; see --layers");
    layers += ",-" + name;
  }
  set_setting(store, kLayersSetting, layers);
  set_setting(store, kUpgradeSetting, "0");
}

}  // namespace

std::span<const std::pair<std::string, Index>> list_indexes() {
  static const std::vector<std::pair<std::string, Index>> indexes{
      {"metcodes_messages", {"idx_metcodes_messages_time", "last_time, first_time"}},
      {"metcodes_rejected", {"idx_metcodes_rejected_damaged", "source, byte_offset"}}};
  return indexes;
}

void create_schema(Store& store) {
  store.create_base();
  for (const List& list : kLists) store.create_list(list.name, list.title, list.columns);
  for (const auto& [table, index] : list_indexes()) store.create_index(table, index);
  store.execute("CREATE INDEX idx_metcodes_messages_tables ON metcodes_messages (tables_id) WHERE tables_id NOTNULL");
  GribStore::create_table(store);
  complete_indexes(store, TableList(store).all().front());
  set_setting(store, kFormatSetting, std::to_string(kFormatVersion));
}

int format_of(Store& store) {
  const std::string text = get_setting(store, kFormatSetting).value_or("");
  int version = 0;
  std::from_chars(text.data(), text.data() + text.size(), version);
  if (version > kFormatVersion) {
    throw ArchiveError(concat("its format, version ", text, ", is newer than version ", kFormatVersion,
                              ", which this metcodes knows; it was left as it is"));
  }
  if (version < 1 || text != std::to_string(version))
    throw ArchiveError("its format version, '" + text + "', is not one of metcodes; it was left as it is");
  return version;
}

void check_schema(Store& store, Access access) {
  const int format = format_of(store);
  if (access == Access::read) return;
  for (const List& list : kLists) {
    if (list.format > format) continue;
    const auto is_constraint = [](const Index& index) { return index.unique && index.columns != "fid"; };
    if (std::ranges::any_of(store.indexes(list.name), is_constraint)) continue;
    throw ArchiveError(concat("its table ", list.name,
                              " lacks our constraints, as in a copy that ogr2ogr has made, so it was left as it is; "
                              "'metcodes export COPY | metcodes load NEW -' makes a real archive of it"));
  }
}

void upgrade_schema(Store& store, const Warn& warn) {
  if (format_of(store) == kFormatVersion) return;
  write_alone(store, [&] {
    if (format_of(store) == kFormatVersion) return;  // another process came first
    add_columns(
        store, "metcodes_messages",
        {{"arrival_time", "DATETIME"}, {"decoded_by", "TEXT"}, {"row_count", "INTEGER"}, {"row_checksum", "INTEGER"}});
    add_columns(store, "metcodes_rejected", {{"arrival_time", "DATETIME"}});
    add_columns(store, "metcodes_tables",
                {{"own_place", "MEDIUMINT"}, {"own_time", "MEDIUMINT"}, {"has_indexes", "MEDIUMINT"}});
    upgrade_format_1(store, warn);
    set_setting(store, kFormatSetting, std::to_string(kFormatVersion));
  });
}

}  // namespace metcodes::sql
