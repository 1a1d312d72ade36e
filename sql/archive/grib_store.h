#pragma once

#include <span>
#include <string>

#include "codec/grib2/catalogue.h"
#include "sql/archive/arrival.h"
#include "sql/archive/row_checksum.h"
#include "sql/archive/store.h"

namespace metcodes::sql {

using GribFields = std::span<const grib2::CatalogueEntry>;

inline Time time_of(const grib2::CatalogueEntry& field) {
  return field.valid_time != kNoTime ? field.valid_time : field.reference_time;
}

/// Writes the catalogue of GRIB2 fields. `raster` opens a field from the archive if that has the original, and else
/// from `file`: the name under which GDAL opens the message's file, or empty if it can't.
class GribStore {
 public:
  static void create_table(Store& store);

  /// Renews the names that open fields from a file that has been moved or copied, or is of format 1.
  static void follow_archive(Store& store);

  explicit GribStore(Store& store) : store_(store) {}

  /// `fields` must last until `flush` has written the rows.
  RowSum add(std::int64_t message_id, const Arrival& arrival, bool has_original, const std::string& file,
             GribFields fields);
  void flush();

  /// Points the fields of a message without an original at this file, if the one they name is gone or is this very
  /// file. Those of other messages no longer point at this place.
  void note_file(std::int64_t message_id, const Arrival& arrival, bool has_original, const std::string& file,
                 GribFields fields);

 private:
  Store& store_;
  ValueRows rows_;
};

}  // namespace metcodes::sql
