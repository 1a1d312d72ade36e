#include "sql/archive/archive.h"

#include <array>
#include <charconv>
#include <filesystem>
#include <fstream>

#include "codec/error.h"
#include "sql/archive/geopackage.h"
#include "sql/archive/schema.h"

namespace metcodes::sql {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse(const std::string& what) {
  throw ArchiveError("it is " + what + ", not a metcodes archive, and was left as it is");
}

// SQLite would repair a file that it opens, so most foreign files are told by their header alone.
void check_header(const std::string& path, Access access) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (status.type() == fs::file_type::not_found && access == Access::create) return;
  if (error) throw ArchiveError(error.message());
  if (!fs::is_regular_file(status)) refuse("a folder or device");

  constexpr std::size_t kIdAt = 68;
  std::array<char, kIdAt + 4> header{};
  std::ifstream file(path, std::ios::binary);
  if (!file) throw ArchiveError(std::generic_category().message(errno));
  if (file.read(header.data(), header.size()).gcount() == 0) return;
  const std::string_view text(header.data(), header.size());
  if (!text.starts_with("SQLite format 3")) refuse("a file of another format");
  if (big_endian(as_bytes(text), kIdAt, 4) != kGeoPackageId) refuse("another program's SQLite file");
}

bool is_empty(Database& database) { return !database.prepare("SELECT 1 FROM sqlite_master LIMIT 1").find_integer(); }

void check_version(Database& database) {
  if (!database.has("metcodes_meta")) refuse(is_empty(database) ? "empty" : "another program's GeoPackage");
  const std::string text =
      database.prepare("SELECT value FROM metcodes_meta WHERE key = 'format_version'").find_text().value_or("");
  int version = 0;
  std::from_chars(text.data(), text.data() + text.size(), version);
  if (version > kFormatVersion) {
    throw ArchiveError(concat("its format, version ", text, ", is newer than version ", kFormatVersion,
                              ", which this metcodes knows; it was left as it is"));
  }
  if (text != std::to_string(kFormatVersion)) refuse("a GeoPackage of unknown format version '" + text + "'");
}

void create_if_empty(Database& database) {
  if (!is_empty(database)) return;
  database.execute("PRAGMA page_size = 16384; BEGIN IMMEDIATE");
  if (is_empty(database)) create_schema(database);  // unless another loader came first
  database.execute("COMMIT");
}

// With a write-ahead log, readers and the writer don't block each other.
void use_write_ahead_log(Database& database) {
  for (int attempts = 0;; ++attempts) {
    try {
      database.execute("PRAGMA journal_mode = WAL");
      return;
    } catch (const ArchiveError& error) {
      // When two processes make this change at once, one is turned away without a wait.
      if (!error.is_busy() || !database.wait_for_lock(attempts)) throw;
    }
  }
}

}  // namespace

std::unique_ptr<Database> open_archive(const std::string& path, Access access, std::chrono::seconds patience) {
  check_header(path, access);
  std::error_code ignored;
  const bool has_log = fs::exists(fs::canonical(path, ignored) += "-wal", ignored);
  auto database = std::make_unique<Database>(
      path, access == Access::create ? Database::Mode::create : Database::Mode::existing, patience);
  database->checkpoint_on_close(!has_log);
  try {
    if (access == Access::create) create_if_empty(*database);
    check_version(*database);
  } catch (const ArchiveError& error) {
    if (access != Access::read || has_log || !error.is_read_only()) throw;
    database = std::make_unique<Database>(path, Database::Mode::immutable, patience);
    check_version(*database);
  }
  database->checkpoint_on_close(true);
  if (access == Access::read) {
    database->execute("PRAGMA query_only = ON");
  } else {
    use_write_ahead_log(*database);
    // FULL, because a script may delete its input once we have succeeded.
    database->execute("PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF");
    // A long read makes the log grow, and it would keep its size for as long as QGIS has the archive open.
    database->execute("PRAGMA journal_size_limit = 536870912");
  }
  return database;
}

void fold_log(Database& database) {
  try {
    database.execute("PRAGMA wal_checkpoint(PASSIVE)");
  } catch (const ArchiveError&) {
    // Nothing is lost: the log stays, and is part of the archive.
  }
}

}  // namespace metcodes::sql
