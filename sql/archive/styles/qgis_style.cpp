#include "sql/archive/styles/qgis_style.h"

#include <set>

#include "codec/error.h"
#include "codec/observations/schema/schema.h"
#include "sql/archive/styles/qml.h"
#include "sql/archive/styles/standard_style.h"

namespace metcodes::sql {
namespace {

// Mode 1 is "single field with date and time".
constexpr const char* kStart = R"(<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Fields|Temporal">
<temporal enabled="1" mode="1" startField="time" limitMode="0" accumulate="0" fixedDuration="0" durationUnit="min"/>
<aliases>
)";

constexpr const char* kOfTable = "f_table_schema = $1 AND f_table_name = $2";

}  // namespace

std::string make_style(Store& store, const std::string& table) {
  if (auto style = standard_style(table)) return std::move(*style);
  std::string style = kStart;
  std::set<std::string> taken;
  const auto add = [&](const Row& row) {
    std::string alias = Column{.title = row.text(1), .unit = row.text(2)}.alias();
    if (!taken.insert(alias).second) alias += " (" + row.text(0) + ")";
    style += "<alias field=" + qml::attribute(row.text(0)) + " name=" + qml::attribute(alias) + "/>\n";
  };
  store.each("SELECT column_name, title, unit FROM metcodes_columns WHERE table_name = $1 ORDER BY fid", add, table);
  return style + "</aliases>\n</qgis>\n";
}

void add_style(Store& store, const std::string& table) {
  const auto [catalog, schema] = store.style_place();
  if (!store.has("layer_styles") ||
      store.finds(concat("SELECT 1 FROM layer_styles WHERE useAsDefault AND ", kOfTable), schema, table))
    return;
  store.run(
      "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName, "
      "styleQML, styleSLD, useAsDefault, description, owner) "
      "VALUES ($1, $2, $3, 'geom', 'metcodes', $4, '', TRUE, 'Time and field names', '')",
      catalog, schema, table, make_style(store, table));
}

void renew_style(Store& store, const std::string& table, const std::string& previous) {
  if (!store.has("layer_styles")) return;
  store.run(concat("UPDATE layer_styles SET styleQML = $4 WHERE CAST(styleQML AS TEXT) = $3 AND ", kOfTable),
            store.style_place().second, table, previous, make_style(store, table));
}

void remove_style(Store& store, const std::string& table) {
  if (!store.has("layer_styles")) return;
  store.run(concat("DELETE FROM layer_styles WHERE CAST(styleQML AS TEXT) = $3 AND ", kOfTable),
            store.style_place().second, table, make_style(store, table));
}

}  // namespace metcodes::sql
