#include "sql/command/open_archive.h"

#include "sql/archive/grib_store.h"
#include "sql/postgres/server_store.h"
#include "sql/sqlite/archive_file.h"

namespace metcodes::sql {

std::unique_ptr<Store> open_archive(const std::string& name, const OpenSettings& settings) {
  return postgres::is_address(name) ? postgres::open_archive_database(name, settings)
                                    : sqlite::open_archive_file(name, settings);
}

void prepare_for_writing(Store& store, const Warn& warn) {
  upgrade_schema(store, warn);
  GribStore::follow_archive(store);
}

std::string shown_name(const std::string& name) {
  try {
    return postgres::is_address(name) ? postgres::public_address(postgres::parse_address(name)) : name;
  } catch (const ArchiveError&) {
    return "the database";
  }
}

}  // namespace metcodes::sql
