#include "sql/archive/grib_store.h"

#include <bit>
#include <filesystem>
#include <utility>

#include "codec/error.h"
#include "sql/archive/settings.h"
#include "sql/archive/table_layout.h"

namespace metcodes::sql {
namespace {

struct Definition {
  const char* name;
  ColumnType type;
  const char* title;
};

using enum ColumnType;

constexpr std::array kColumns{
    Definition{"message", big_integer, "Message"},
    Definition{"message_id", identifier, "Message identifier"},
    Definition{"part", integer, "Field within the message"},
    Definition{"time", time, "Valid time"},
    Definition{"reference_time", time, "Reference time"},
    Definition{"parameter", text, "Parameter"},
    Definition{"element", text, "Short name"},
    Definition{"unit", text, "Unit"},
    Definition{"level", text, "Level"},
    Definition{"member", integer, "Ensemble member"},
    Definition{"satellite", text, "Satellite"},
    Definition{"instrument", text, "Instrument"},
    Definition{"centre", integer, "Centre"},
    Definition{"discipline", integer, "Discipline"},
    Definition{"parameter_category", integer, "Parameter category"},
    Definition{"parameter_number", integer, "Parameter number"},
    Definition{"grid_template", integer, "Grid template"},
    Definition{"width", integer, "Width in pixels"},
    Definition{"height", integer, "Height in pixels"},
    Definition{"problem", text, "Why the field can't be opened"},
    Definition{"raster", text, "Name that opens the raster"},
};

std::string as_multipolygon(const grib2::Footprint& footprint) {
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
  start(kMultiPolygon, footprint.size());
  for (const auto& ring : footprint) {
    start(kPolygon, 1);
    put(static_cast<std::uint32_t>(ring.size()));
    for (const auto& [longitude, latitude] : ring) {
      put(longitude);
      put(latitude);
    }
  }
  return box_of_wkb(wkb) ? wkb : "";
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

void GribStore::create_table(Store& store) {
  std::vector<DescribedColumn> columns;
  columns.reserve(kColumns.size());
  for (const Definition& column : kColumns) columns.push_back({{column.name, column.type, column.title}});
  sql::create_table(store, {kGribTable}, "GRIB2 fields", "MULTIPOLYGON", columns);
}

void GribStore::follow_archive(Store& store) {
  const std::string location = tables::as_utf8(store.gdal_name());
  if (!store.is_file() || get_setting(store, kLocationSetting) == location) return;
  const std::string example = grib2::archived_field_name(location, 0, 1);
  write_alone(store, [&] {
    set_setting(store, kLocationSetting, location);
    if (!store.has(kGribTable)) return;
    store.run(
        "UPDATE grib_fields SET raster = $1 || message_id || ':part=' || part WHERE EXISTS (SELECT 1 "
        "FROM metcodes_messages m WHERE m.message_id = grib_fields.message_id AND length(original) > 0)",
        example.substr(0, example.rfind("0:part=")));
  });
}

RowSum GribStore::add(std::int64_t message_id, const Arrival& arrival, bool has_original, const std::string& file,
                      GribFields fields) {
  if (rows_.empty() && !store_.has(kGribTable)) create_table(store_);  // a user has dropped it
  const auto unless_zero = [](int size) { return size == 0 ? Value() : Value(size); };
  RowSum sum;
  for (const grib2::CatalogueEntry& field : fields) {
    const std::string_view wkb = rows_.keep(as_multipolygon(field.footprint));
    const Value raster = unless_empty(rows_.keep(
        has_original ? grib2::archived_field_name(tables::as_utf8(store_.gdal_name()), message_id, field.part)
                     : raster_name(file, arrival, field.part).value_or("")));
    const std::initializer_list<Value> row{arrival.frame.number,
                                           message_id,
                                           field.part,
                                           Value::of_time(time_of(field)),
                                           Value::of_time(field.reference_time),
                                           unless_empty(field.parameter),
                                           unless_empty(field.element),
                                           unless_empty(field.unit),
                                           unless_empty(field.level),
                                           field.member,
                                           unless_empty(field.satellite),
                                           unless_empty(field.instrument),
                                           field.centre,
                                           field.discipline,
                                           field.category,
                                           field.number,
                                           field.grid_template,
                                           unless_zero(field.width),
                                           unless_zero(field.height),
                                           unless_empty(field.problem),
                                           raster,
                                           wkb.empty() ? Value() : Value::of_geometry(wkb)};
    std::uint64_t values = 0;
    for (const Value& value : row) values += checksum_of(value);
    sum.add_row(values - checksum_of(message_id) - checksum_of(raster));
    rows_.add(row);
  }
  return sum;
}

void GribStore::flush() {
  if (rows_.empty()) return;
  std::vector<std::string> names;
  names.reserve(kColumns.size() + 1);
  for (const Definition& column : kColumns) names.emplace_back(column.name);
  names.emplace_back("geom");
  ValueRows rows = std::exchange(rows_, {});
  store_.add_features(kGribTable, names, rows);
}

void GribStore::note_file(std::int64_t message_id, const Arrival& arrival, bool has_original, const std::string& file,
                          GribFields fields) {
  if (file.empty() || !store_.has(kGribTable)) return;
  // A feed may write each product under the same file name, and an older field's name would then open the newer field.
  for (const grib2::CatalogueEntry& field : fields) {
    store_.run("UPDATE grib_fields SET raster = NULL WHERE raster = $1 AND message_id != $2",
               raster_name(file, arrival, field.part), message_id);
  }
  if (has_original) return;
  const auto raster = store_.find_text("SELECT raster FROM grib_fields WHERE message_id = $1 LIMIT 1", message_id);
  if (raster && !is_gone_or_same(*raster, file)) return;
  for (const grib2::CatalogueEntry& field : fields) {
    store_.run("UPDATE grib_fields SET raster = $1 WHERE message_id = $2 AND part = $3 AND coalesce(raster, '') != $1",
               raster_name(file, arrival, field.part), message_id, field.part);
  }
}

}  // namespace metcodes::sql
