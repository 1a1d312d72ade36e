#pragma once

#include <span>
#include <string>

#include "codec/grib2/catalogue.h"
#include "sql/archive/geopackage.h"
#include "sql/archive/message_store.h"

namespace metcodes::sql {

inline constexpr const char* kGribTable = "grib_fields";

using GribFields = std::span<const grib2::CatalogueEntry>;

inline Time time_of(const grib2::CatalogueEntry& field) {
  return field.valid_time != kNoTime ? field.valid_time : field.reference_time;
}

/// Writes the catalogue of GRIB2 fields. What it remembers is good until another process writes.
/// `file` is the name under which GDAL opens a message's file, or empty if it can't.
class GribStore {
 public:
  static void create_table(Database& database);

  GribStore(Database& database, RowFeed& feed) : database_(database), feed_(feed) {}

  void add(std::int64_t message_id, const Arrival& arrival, const std::string& file, GribFields fields);

  /// Points the fields of a message that we have at this file, if the one they name is gone or is this very file.
  void find_again(std::int64_t message_id, const Arrival& arrival, const std::string& file, GribFields fields);

  /// Must be called before a commit.
  void flush();

 private:
  NewFeatures& features();
  void forget_overwritten(std::int64_t message_id, const Arrival& arrival, const std::string& file, GribFields fields);

  Database& database_;
  RowFeed& feed_;
  std::optional<NewFeatures> features_;
};

}  // namespace metcodes::sql
