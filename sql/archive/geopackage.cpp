#include "sql/archive/geopackage.h"

#include <bit>
#include <cstring>
#include <utility>

#include "codec/error.h"

namespace metcodes::sql {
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

static_assert(std::endian::native == std::endian::little, "geometry is written in the machine's byte order");
constexpr std::array<std::uint8_t, kBlobHeaderSize> kBlobHeader{'G', 'P', 0, 1, 4326 % 256, 4326 / 256, 0, 0};
constexpr std::size_t kFlagsAt = 3;
constexpr std::uint8_t kEnvelopeFlags = 0b1110, kFlatEnvelope = 0b0010;

// A trigger can have no parameters.
std::string literal(const std::string& text) {
  std::string quoted = "'";
  for (const char c : text) quoted.append(c == '\'' ? 2 : 1, c);
  return quoted + '\'';
}

std::optional<Box> box_of_blob(Bytes blob) {
  if (blob.size() >= kBlobHeaderSize + sizeof(Box) && (blob[kFlagsAt] & kEnvelopeFlags) != 0) {
    std::array<double, 4> envelope{};
    std::memcpy(envelope.data(), blob.data() + kBlobHeaderSize, sizeof envelope);
    return Box{envelope[0], envelope[1], envelope[2], envelope[3]};
  }
  if (blob.size() != sizeof(PointBlob)) return std::nullopt;
  std::array<double, 2> position{};
  std::memcpy(position.data(), blob.last(sizeof position).data(), sizeof position);
  const Point point{position[0], position[1]};
  return point.exists() ? std::optional(box_of(point)) : std::nullopt;
}

}  // namespace

void create_geopackage(Database& database) {
  database.execute(concat("PRAGMA application_id = ", kGeoPackageId, ";", kTables));
}

void register_attributes(Database& database, const std::string& table, const std::string& description) {
  database
      .statement(
          "INSERT OR REPLACE INTO gpkg_contents (table_name, data_type, identifier, description) "
          "VALUES (?1, 'attributes', ?1, ?2)")
      .run(table, description);
}

void create_feature_table(Database& database, const std::string& table, const std::string& description,
                          const std::string& geometry_type, const std::string& columns) {
  database.execute(concat("CREATE TABLE ", quote(table), " (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom ",
                          geometry_type, ", ", columns, ")"));
  for (const auto& [event, change] : {std::pair("insert", "+ 1"), std::pair("delete", "- 1")}) {
    database.execute(concat("CREATE TRIGGER ", quote(concat("trigger_", event, "_feature_count_", table)), " AFTER ",
                            event, " ON ", quote(table),
                            " BEGIN UPDATE gpkg_ogr_contents SET feature_count = feature_count ", change,
                            " WHERE table_name = ", literal(table), "; END"));
  }
  database
      .statement(
          "INSERT OR REPLACE INTO gpkg_contents (table_name, data_type, identifier, description, srs_id) "
          "VALUES (?1, 'features', ?1, ?2, 4326)")
      .run(table, description);
  database.statement("INSERT OR REPLACE INTO gpkg_geometry_columns VALUES (?, 'geom', ?, 4326, 0, 0)")
      .run(table, geometry_type);
  database.statement("INSERT OR REPLACE INTO gpkg_ogr_contents VALUES (?, 0)").run(table);
  // A plain DROP TABLE leaves these behind.
  database.execute("DROP TABLE IF EXISTS " + quote(spatial_index_name(table)));
  database.statement("DELETE FROM gpkg_extensions WHERE table_name = ?").run(table);
}

void create_spatial_index(Database& database, const std::string& table) {
  const std::string name = spatial_index_name(table), index = quote(name);
  database.execute("CREATE VIRTUAL TABLE " + index + " USING rtree(id, minx, maxx, miny, maxy)");
  database
      .statement(
          "INSERT OR REPLACE INTO gpkg_extensions VALUES "
          "(?, 'geom', 'gpkg_rtree_index', 'http://www.geopackage.org/spec/#extension_rtree', 'write-only')")
      .run(table);

  // These keep the index right when other programs edit the table.
  const auto trigger = [&](const char* suffix, const char* event, const std::string& when, const std::string& body) {
    database.execute(concat("CREATE TRIGGER IF NOT EXISTS ", quote(name + suffix), " AFTER ", event, " ON ",
                            quote(table), " WHEN ", when, " BEGIN ", body, " END"));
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

void NewFeatures::start_index(Database& database, RowFeed& feed) {
  constexpr std::size_t kRowsAtOnce = 500'000;
  create_spatial_index(database, table_);
  indexed_ = true;
  Statement rows = database.prepare("SELECT fid, geom FROM " + quote(table_));
  rows.each([&] {
    if (const auto box = box_of_blob(rows.blob(1))) entries_.push_back(RtreeEntry::around(rows.integer(0), *box));
    if (entries_.size() == kRowsAtOnce)
      add_to_rtree(database, feed, spatial_index_name(table_), std::exchange(entries_, {}));
  });
  add_to_rtree(database, feed, spatial_index_name(table_), std::exchange(entries_, {}));
}

void NewFeatures::flush(Database& database, RowFeed& feed) {
  if (count_ == 0) return;
  add_to_rtree(database, feed, spatial_index_name(table_), std::exchange(entries_, {}));
  database.statement("UPDATE gpkg_ogr_contents SET feature_count = feature_count + ? WHERE table_name = ?")
      .run(std::exchange(count_, 0), table_);
  database.statement("UPDATE gpkg_contents SET last_change = strftime('%Y-%m-%dT%H:%M:%fZ','now') WHERE table_name = ?")
      .run(table_);
  if (const auto box = std::exchange(extent_, std::nullopt)) {
    database
        .statement(
            "UPDATE gpkg_contents SET min_x = min(ifnull(min_x, ?1), ?1), max_x = max(ifnull(max_x, ?2), ?2), "
            "min_y = min(ifnull(min_y, ?3), ?3), max_y = max(ifnull(max_y, ?4), ?4) WHERE table_name = ?5")
        .run(box->min_x, box->max_x, box->min_y, box->max_y, table_);
  }
}

PointBlob geometry_blob(Point point) {
  PointBlob blob{};
  std::copy(kBlobHeader.begin(), kBlobHeader.end(), blob.begin());
  write_point_wkb(point, blob.data() + kBlobHeaderSize);
  return blob;
}

std::string geometry_blob(const Outline& outline) {
  std::string blob(as_text(kBlobHeader));
  blob[kFlagsAt] |= kFlatEnvelope;
  const auto envelope = std::bit_cast<std::array<char, sizeof(Box)>>(box_of(outline));
  return blob.append(envelope.data(), envelope.size()).append(outline.wkb);
}

}  // namespace metcodes::sql
