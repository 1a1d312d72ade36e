#include "sql/command/open_archive.h"

#include <algorithm>
#include <filesystem>

#include "codec/grib2/dataset_name.h"
#include "sql/archive/grib_store.h"
#include "sql/postgres/server_store.h"
#include "sql/sqlite/archive_file.h"

namespace metcodes::sql {

std::unique_ptr<Store> open_archive(const std::string& name, const OpenSettings& settings) {
  if (grib2::is_database(name)) return postgres::open_archive_database(name, settings);
  // A file of such a name would hold the password, in its name and in its tables.
  std::string words = ' ' + name;
  for (std::size_t at = 0; (at = words.find(" =")) != std::string::npos;) words.erase(at, 1);
  const auto has = [&](const char* mark) { return words.find(mark) != std::string::npos; };
  constexpr std::array kMarks{"://", " postgres:", " postgresql:", " dbname=", " host=", " password=", " service="};
  if (std::error_code ignored; std::ranges::any_of(kMarks, has) && !std::filesystem::exists(name, ignored))
    throw ArchiveError("there is no such file; the name of a database starts with PG: or postgresql://");
  return sqlite::open_archive_file(name, settings);
}

void prepare_for_writing(Store& store, const Warn& warn) {
  upgrade_schema(store, warn);
  GribStore::follow_archive(store);
}

std::string shown_name(const std::string& name) {
  try {
    return grib2::is_database(name) ? postgres::public_address(postgres::parse_address(name)) : name;
  } catch (const ArchiveError&) {
    return "the database";
  }
}

}  // namespace metcodes::sql
