#include "sql/sqlite/geopackage.h"

#include <utility>

#include "codec/error.h"

namespace metcodes::sql::sqlite {
namespace {

// gpkg_ogr_contents is GDAL's, and saves it from counting a table's rows.
constexpr const char* kTables = R"sql(
PRAGMA user_version = 10300;
CREATE TABLE gpkg_spatial_ref_sys (
  srs_name TEXT NOT NULL, srs_id INTEGER PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
INSERT INTO gpkg_spatial_ref_sys VALUES
  ('Undefined Cartesian', -1, 'NONE', -1, 'undefined', NULL),
  ('Undefined geographic', 0, 'NONE', 0, 'undefined', NULL),
  ('WGS 84', 4326, 'EPSG', 4326,
   'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563,AUTHORITY["EPSG","7030"]],' ||
   'AUTHORITY["EPSG","6326"]],PRIMEM["Greenwich",0,AUTHORITY["EPSG","8901"]],' ||
   'UNIT["degree",0.0174532925199433,AUTHORITY["EPSG","9122"]],AXIS["Latitude",NORTH],AXIS["Longitude",EAST],' ||
   'AUTHORITY["EPSG","4326"]]', NULL);
CREATE TABLE gpkg_contents (
  table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE, description TEXT DEFAULT '',
  last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
CREATE TABLE gpkg_geometry_columns (
  table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name), column_name TEXT NOT NULL,
  geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
CREATE TABLE gpkg_extensions (
  table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL,
  UNIQUE (table_name, column_name, extension_name));
CREATE TABLE gpkg_data_columns (
  table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT, description TEXT, mime_type TEXT,
  constraint_name TEXT, PRIMARY KEY (table_name, column_name), UNIQUE (table_name, name));
CREATE TABLE gpkg_data_column_constraints (
  constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT, min NUMERIC, min_is_inclusive BOOLEAN,
  max NUMERIC, max_is_inclusive BOOLEAN, description TEXT, UNIQUE (constraint_name, constraint_type, value));
INSERT INTO gpkg_extensions VALUES
  ('gpkg_data_columns', NULL, 'gpkg_schema', 'http://www.geopackage.org/spec/#extension_schema', 'read-write'),
  ('gpkg_data_column_constraints', NULL, 'gpkg_schema', 'http://www.geopackage.org/spec/#extension_schema',
   'read-write');
CREATE TABLE gpkg_ogr_contents (table_name TEXT NOT NULL PRIMARY KEY, feature_count INTEGER DEFAULT NULL);
)sql";

void create_trigger(SchemaWriter& schema, const std::string& name, const std::string& table, const char* event,
                    const std::string& action) {
  schema.create(
      concat("CREATE TRIGGER IF NOT EXISTS ", quote(name), " AFTER ", event, " ON ", quote(table), " ", action));
}

}  // namespace

void create_geopackage(Connection& connection) {
  connection.execute(concat("PRAGMA application_id = ", kGeoPackageId, ";", kTables));
}

void register_attributes(Connection& connection, const std::string& table, const std::string& description) {
  connection.run(
      "INSERT OR REPLACE INTO gpkg_contents (table_name, data_type, identifier, description) "
      "VALUES ($1, 'attributes', $1, $2)",
      table, description);
}

void register_features(SchemaWriter& schema, const std::string& table, const std::string& description,
                       const std::string& geometry_type) {
  Connection& connection = schema.connection();
  unregister_features(schema, table);  // a plain DROP TABLE leaves all this behind
  for (const auto& [event, change] : {std::pair("insert", "+ 1"), std::pair("delete", "- 1")}) {
    create_trigger(schema, concat("trigger_", event, "_feature_count_", table), table, event,
                   concat("BEGIN UPDATE gpkg_ogr_contents SET feature_count = feature_count ", change,
                          " WHERE table_name = ", literal(table), "; END"));
  }
  connection.run(
      "INSERT OR REPLACE INTO gpkg_contents (table_name, data_type, identifier, description, srs_id) "
      "VALUES ($1, 'features', $1, $2, 4326)",
      table, description);
  connection.run("INSERT INTO gpkg_geometry_columns VALUES ($1, 'geom', $2, 4326, 0, 0)", table, geometry_type);
  connection.run("INSERT INTO gpkg_ogr_contents VALUES ($1, 0)", table);
}

void unregister_features(SchemaWriter& schema, const std::string& table) {
  if (schema.connection().has_table(spatial_index_name(table))) drop_rtree(schema, table);
  for (const char* list : {"extensions", "data_columns", "geometry_columns", "ogr_contents", "contents"})
    schema.connection().run(concat("DELETE FROM gpkg_", list, " WHERE table_name = $1"), table);
}

void create_rtree(SchemaWriter& schema, const std::string& table) {
  const std::string name = spatial_index_name(table), index = quote(name);
  schema.create("CREATE VIRTUAL TABLE " + index + " USING rtree(id, minx, maxx, miny, maxy)");
  schema.connection().run(
      "INSERT OR REPLACE INTO gpkg_extensions VALUES "
      "($1, 'geom', 'gpkg_rtree_index', 'http://www.geopackage.org/spec/#extension_rtree', 'write-only')",
      table);

  // These keep the index right when other programs edit the table.
  const auto trigger = [&](const char* suffix, const char* event, const std::string& when, const std::string& body) {
    create_trigger(schema, name + suffix, table, event, concat("WHEN ", when, " BEGIN ", body, " END"));
  };
  const std::string placed = "(NEW.geom NOTNULL AND NOT ST_IsEmpty(NEW.geom))";
  const std::string enter = "INSERT OR REPLACE INTO " + index +
                            " VALUES (NEW.fid, ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), "
                            "ST_MaxY(NEW.geom));";
  const std::string remove = "DELETE FROM " + index + " WHERE id = OLD.fid;";
  trigger("_insert", "INSERT", placed, enter);
  trigger("_update1", "UPDATE OF geom", "OLD.fid = NEW.fid AND " + placed, enter);
  trigger("_update2", "UPDATE OF geom", "OLD.fid = NEW.fid AND NOT " + placed, remove);
  trigger("_update3", "UPDATE", "OLD.fid != NEW.fid AND " + placed, remove + enter);
  trigger("_update4", "UPDATE", "OLD.fid != NEW.fid AND NOT " + placed,
          "DELETE FROM " + index + " WHERE id IN (OLD.fid, NEW.fid);");
  trigger("_delete", "DELETE", "OLD.geom NOTNULL", remove);
}

// Its triggers stay: they go with the table, or serve the next R-tree.
void drop_rtree(SchemaWriter& schema, const std::string& table) {
  schema.change("DROP TABLE " + quote(spatial_index_name(table)));
}

}  // namespace metcodes::sql::sqlite
