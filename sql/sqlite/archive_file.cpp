#include "sql/sqlite/archive_file.h"

#include <array>
#include <filesystem>
#include <fstream>

#include "codec/error.h"
#include "sql/archive/schema.h"
#include "sql/sqlite/file_store.h"
#include "sql/sqlite/geopackage.h"

namespace metcodes::sql::sqlite {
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

bool is_empty(Store& store) { return !store.finds("SELECT 1 FROM sqlite_master"); }

// Small pages waste less room around originals, and large ones are quicker for rows.
void create_if_empty(FileStore& store, bool mostly_originals) {
  if (!is_empty(store)) return;
  store.execute(concat("PRAGMA page_size = ", mostly_originals ? 4096 : 16384));
  // Preparing this sets it. Running it would commit a header by itself, which a crash would leave as a foreign file.
  const Statement shrinkable(store.connection().handle(), "PRAGMA auto_vacuum = INCREMENTAL");
  write_alone(store, [&] {
    if (is_empty(store)) create_schema(store);  // unless another loader came first
  });
}

void check_archive(Store& store, Access access) {
  if (!store.has("metcodes_meta")) refuse(is_empty(store) ? "empty" : "another program's GeoPackage");
  check_schema(store, access);
}

}  // namespace

std::unique_ptr<Store> open_archive_file(const std::string& path, const OpenSettings& settings) {
  const Access access = settings.access;
  check_header(path, access);
  std::error_code ignored;
  const bool has_log = fs::exists(fs::canonical(path, ignored) += "-wal", ignored);
  auto store = std::make_unique<FileStore>(
      path, access == Access::create ? Connection::Mode::create : Connection::Mode::existing, settings.patience);
  store->connection().checkpoint_on_close(!has_log);
  try {
    if (access == Access::create) create_if_empty(*store, settings.mostly_originals);
    check_archive(*store, access);
  } catch (const Error& error) {
    if (access != Access::read || has_log || !error.is_read_only()) throw;
    store = std::make_unique<FileStore>(path, Connection::Mode::immutable, settings.patience);
    check_archive(*store, access);
  }
  store->connection().checkpoint_on_close(true);
  if (access == Access::read)
    store->execute("PRAGMA query_only = ON");
  else
    store->start_writing();
  return store;
}

}  // namespace metcodes::sql::sqlite
