#include "sql/archive/qgis_style.h"

namespace metcodes::sql {
namespace {

// Mode 1 is "single field with date and time".
constexpr const char* kStart = R"(<!DOCTYPE qgis>
<qgis version="3.22.0" styleCategories="Fields|Temporal">
<temporal enabled="1" mode="1" startField="time" limitMode="0" accumulate="0" fixedDuration="0" durationUnit="min"/>
<aliases>
)";

std::string attribute(const std::string& text) {
  std::string escaped = "\"";
  for (const char c : text) {
    if (c == '&' || c == '<' || c == '"')
      escaped += "&#" + std::to_string(c) + ";";
    else
      escaped += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  }
  return escaped + '"';
}

}  // namespace

std::string make_style(Database& database, const std::string& table) {
  std::string style = kStart;
  Statement& columns =
      database.statement("SELECT column_name, name FROM gpkg_data_columns WHERE table_name = ? ORDER BY rowid");
  columns.each(
      [&] { style += "<alias field=" + attribute(columns.text(0)) + " name=" + attribute(columns.text(1)) + "/>\n"; },
      table);
  return style + "</aliases>\n</qgis>\n";
}

void add_style(Database& database, const std::string& table) {
  if (!database.has("layer_styles")) return;
  database
      .statement(
          "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName, "
          "styleQML, styleSLD, useAsDefault, description, owner) "
          "SELECT '', '', ?1, 'geom', 'metcodes', ?2, '', 1, 'Time and field names', '' "
          "WHERE NOT EXISTS (SELECT 1 FROM layer_styles WHERE f_table_name = ?1 AND useAsDefault)")
      .run(table, make_style(database, table));
}

void renew_style(Database& database, const std::string& table, const std::string& previous) {
  if (!database.has("layer_styles")) return;
  database.statement("UPDATE layer_styles SET styleQML = ? WHERE f_table_name = ? AND styleQML = ?")
      .run(make_style(database, table), table, previous);
}

}  // namespace metcodes::sql
