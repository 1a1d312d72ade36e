#include "sql/archive/grib_store.h"

#include <bit>
#include <filesystem>

#include "codec/error.h"
#include "sql/archive/qgis_style.h"
#include "sql/archive/table_layout.h"

namespace metcodes::sql {
namespace {

struct Definition {
  const char* name;
  const char* type;
  const char* title;
};

constexpr std::array kColumns{
    Definition{"message", "INTEGER", "Message"},
    Definition{"message_id", "INTEGER", "Message identifier"},
    Definition{"part", "MEDIUMINT", "Field within the message"},
    Definition{"time", "DATETIME", "Valid time"},
    Definition{"reference_time", "DATETIME", "Reference time"},
    Definition{"parameter", "TEXT", "Parameter"},
    Definition{"element", "TEXT", "Short name"},
    Definition{"unit", "TEXT", "Unit"},
    Definition{"level", "TEXT", "Level"},
    Definition{"member", "MEDIUMINT", "Ensemble member"},
    Definition{"satellite", "TEXT", "Satellite"},
    Definition{"instrument", "TEXT", "Instrument"},
    Definition{"centre", "MEDIUMINT", "Centre"},
    Definition{"discipline", "MEDIUMINT", "Discipline"},
    Definition{"parameter_category", "MEDIUMINT", "Parameter category"},
    Definition{"parameter_number", "MEDIUMINT", "Parameter number"},
    Definition{"grid_template", "MEDIUMINT", "Grid template"},
    Definition{"width", "MEDIUMINT", "Width in pixels"},
    Definition{"height", "MEDIUMINT", "Height in pixels"},
    Definition{"problem", "TEXT", "Why the field can't be opened"},
    Definition{"raster", "TEXT", "Name that opens the raster"},
};

std::optional<Outline> as_multipolygon(const grib2::Footprint& footprint) {
  constexpr std::uint32_t kPolygon = 3, kMultiPolygon = 6;
  std::string wkb;
  const auto put = [&](auto value) {
    const auto bytes = std::bit_cast<std::array<char, sizeof value>>(value);
    wkb.append(bytes.data(), bytes.size());
  };
  const auto start = [&](std::uint32_t type, std::uint32_t parts) {
    put(std::uint8_t{1});  // little-endian
    put(type);
    put(parts);
  };
  std::optional<Box> box;
  start(kMultiPolygon, footprint.size());
  for (const auto& ring : footprint) {
    start(kPolygon, 1);
    put(static_cast<std::uint32_t>(ring.size()));
    for (const auto& [longitude, latitude] : ring) {
      put(longitude);
      put(latitude);
      const Box corner = box_of(Point{longitude, latitude});
      box = box ? box->joined(corner) : corner;
    }
  }
  if (!box) return std::nullopt;
  return Outline{wkb, {box->min_x, box->min_y}, {box->max_x, box->max_y}};
}

std::optional<std::string> raster_name(const std::string& file, const Arrival& arrival, int part) {
  return file.empty() ? std::nullopt : std::optional(grib2::field_dataset_name(file, arrival.frame.offset, part));
}

bool is_gone_or_same(const std::string& raster, const std::string& file) {
  try {
    constexpr std::string_view kGzip = "/vsigzip/";
    const grib2::DatasetName name = grib2::parse_dataset_name(raster);
    const std::string_view path = name.path;
    std::error_code ignored;
    // A user may have pointed the name at another of GDAL's virtual files, which we can't look for.
    if (path.starts_with("/vsi") && !path.starts_with(kGzip)) return false;
    const std::size_t start = path.starts_with(kGzip) ? kGzip.size() : 0;
    return path == file || !std::filesystem::exists(path.substr(start), ignored);
  } catch (const DecodeError&) {
    return false;
  }
}

}  // namespace

void GribStore::create_table(Database& database) {
  std::string definitions;
  for (const Definition& column : kColumns)
    definitions += concat(definitions.empty() ? "" : ", ", column.name, " ", column.type);
  create_feature_table(database, kGribTable, "GRIB2 fields", "MULTIPOLYGON", definitions);
  create_spatial_index(database, kGribTable);
  database.execute(
      "CREATE INDEX idx_grib_fields_message ON grib_fields (message_id);"
      "CREATE INDEX idx_grib_fields_time ON grib_fields (time);"
      "CREATE INDEX idx_grib_fields_raster ON grib_fields (raster);"
      "INSERT OR REPLACE INTO metcodes_tables (table_name) VALUES ('grib_fields')");
  for (const Definition& column : kColumns)
    describe_column(database, kGribTable, {.name = column.name, .title = column.title}, "", "");
  add_style(database, kGribTable);
}

NewFeatures& GribStore::features() {
  if (features_) return *features_;
  if (!database_.has(kGribTable)) create_table(database_);  // a user has dropped it
  return features_.emplace(kGribTable, database_.has(spatial_index_name(kGribTable)));
}

void GribStore::add(std::int64_t message_id, const Arrival& arrival, const std::string& file, GribFields fields) {
  NewFeatures& added = features();
  forget_overwritten(message_id, arrival, file, fields);
  Statement& insert = database_.statement(
      "INSERT INTO grib_fields (geom, message, message_id, part, time, reference_time, parameter, element, unit, "
      "level, member, satellite, instrument, centre, discipline, parameter_category, parameter_number, grid_template, "
      "width, height, problem, raster) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, nullif(?, 0), "
      "nullif(?, 0), ?, ?)");
  for (const grib2::CatalogueEntry& field : fields) {
    const auto outline = as_multipolygon(field.footprint);
    const std::string blob = outline ? geometry_blob(*outline) : "";
    insert.run(outline ? std::optional(as_bytes(blob)) : std::nullopt, arrival.frame.number, message_id, field.part,
               time_text(time_of(field)), time_text(field.reference_time), unless_empty(field.parameter),
               unless_empty(field.element), unless_empty(field.unit), unless_empty(field.level), field.member,
               unless_empty(field.satellite), unless_empty(field.instrument), field.centre, field.discipline,
               field.category, field.number, field.grid_template, field.width, field.height,
               unless_empty(field.problem), raster_name(file, arrival, field.part));
    added.add(database_.last_rowid(), outline ? std::optional(box_of(*outline)) : std::nullopt);
  }
}

void GribStore::find_again(std::int64_t message_id, const Arrival& arrival, const std::string& file,
                           GribFields fields) {
  if (file.empty()) return;
  features();
  forget_overwritten(message_id, arrival, file, fields);
  const auto raster =
      database_.statement("SELECT raster FROM grib_fields WHERE message_id = ? LIMIT 1").find_text(message_id);
  if (raster && !is_gone_or_same(*raster, file)) return;
  for (const grib2::CatalogueEntry& field : fields) {
    database_.statement("UPDATE grib_fields SET raster = ?1 WHERE message_id = ?2 AND part = ?3 AND raster IS NOT ?1")
        .run(raster_name(file, arrival, field.part), message_id, field.part);
  }
}

// A feed may write each product under the same file name, and an older field's name would then open the newer field.
void GribStore::forget_overwritten(std::int64_t message_id, const Arrival& arrival, const std::string& file,
                                   GribFields fields) {
  for (const grib2::CatalogueEntry& field : fields) {
    database_.statement("UPDATE grib_fields SET raster = NULL WHERE raster = ? AND message_id != ?")
        .run(raster_name(file, arrival, field.part), message_id);
  }
}

void GribStore::flush() {
  if (features_) features_->flush(database_, feed_);
}

}  // namespace metcodes::sql
