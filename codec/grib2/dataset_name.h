// The names by which GDAL's programs open all or part of a file with the GRIB2 driver.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace metcodes::grib2 {

inline constexpr std::string_view kNamePrefix = "GRIB2:";

struct DatasetName {
  std::string path;
  std::optional<std::uint64_t> grid;        ///< from 1, in order of first use
  std::optional<std::uint64_t> offset;      ///< of one message
  std::optional<std::uint64_t> part;        ///< from 1 within that message
  std::optional<std::uint64_t> message_id;  ///< in place of `offset`: the message is in the archive that `path` names
};

/// `GRIB2:"path":offset=899:part=1`: one field of the message that starts at byte `offset`. The path is GDAL's,
/// so for a gzipped file it starts with /vsigzip/, and the offset counts uncompressed bytes.
std::string field_dataset_name(std::string_view path, std::uint64_t offset, int part);

/// `GRIB2:"archive.gpkg":message_id=81985529216486895:part=1`: one field of a message whose original is in an archive.
/// That may be a database, whose password is left out.
std::string archived_field_name(std::string_view archive, std::int64_t message_id, int part);

/// Whether an archive's name is that of a PostgreSQL database: `PG:...`, `postgresql://...` or `postgres://...`.
bool is_database(std::string_view archive);

/// A database's name, or a dataset's that holds one, as it may be shown. Other names are unchanged.
std::string without_password(std::string_view name);

/// `GRIB2:"path":grid=2`: the fields on one grid.
std::string grid_dataset_name(std::string_view path, std::size_t grid);

/// Takes a name with the prefix apart; the quotes are optional. Throws DecodeError for a malformed one.
DatasetName parse_dataset_name(std::string_view name);

}  // namespace metcodes::grib2
