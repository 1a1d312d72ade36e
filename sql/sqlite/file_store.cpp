// FileStore's transactions and rows.
#include "sql/sqlite/file_store.h"

#include <filesystem>

#include "codec/error.h"
#include "sql/sqlite/geopackage.h"

namespace metcodes::sql::sqlite {
namespace {

using namespace std::chrono_literals;

// Transactions start short, so that the first rows show soon, and grow until committing is a small part of the work.
constexpr auto kFirstTransaction = 50ms;
constexpr auto kUsualTransaction = 2s;
constexpr auto kLongestTransaction = 20s;
constexpr int kWorkPerCommit = 8;
constexpr int kMostTablesAtOnce = 400;

// Large messages only append, which is quickest with a small cache that is committed whenever it is full: SQLite
// rewrites the log's checksums if a page that has spilled changes again. But each message also lands at a random
// place in the indexes on message_id, so many messages need a cache that holds those.
constexpr std::int64_t kManyMessages = 20'000;
constexpr int kSmallCacheKib = 16 << 10, kLargeCacheKib = 112 << 10;

}  // namespace

FileStore::FileStore(const std::string& path, Connection::Mode mode, std::chrono::seconds patience)
    : connection_(path, mode, patience),
      path_(std::filesystem::weakly_canonical(std::filesystem::absolute(path))),
      transaction_length_(kFirstTransaction) {}

void FileStore::start_writing() {
  log_.emplace(connection_, path_);
  execute("PRAGMA secure_delete = OFF");
}

StoreLimits FileStore::limits() const {
  constexpr std::uint64_t kRoomForTheRest = 1 << 20;
  return {.name = "SQLite",
          .columns = 2000,
          .row_bytes = 0,
          .original_bytes = connection_.longest_row() - kRoomForTheRest,
          .bytes_pruned_at_once = 4 << 20};
}

std::int64_t FileStore::bytes() {
  return find_integer("PRAGMA page_count").value_or(0) * find_integer("PRAGMA page_size").value_or(0);
}

bool FileStore::has_small_cache() const { return messages_added_ < kManyMessages; }

std::uint64_t FileStore::begin(Turn /*turn*/) {
  if (log_) log_->check_place();
  execute(concat("PRAGMA cache_size = -", has_small_cache() ? kSmallCacheKib : kLargeCacheKib, "; BEGIN IMMEDIATE"));
  begun_ = Clock::now();
  finds("SELECT 1 FROM sqlite_master");  // only a statement notices that the schema in memory is out of date
  return find_integer("PRAGMA data_version").value_or(0);
}

bool FileStore::is_commit_due() {
  const Clock::duration length = Clock::now() - begun_;
  // Putting the schema back is slow. But each R-tree that was used slows every CREATE until the commit.
  if (schema_.has_set_aside()) return schema_.tables_made() >= kMostTablesAtOnce || length >= kLongestTransaction;
  return length >= transaction_length_ || (has_small_cache() && connection_.take_spills() != 0);
}

void FileStore::commit() {
  added_.flush();
  const Clock::time_point start = Clock::now();
  schema_.restore();
  execute("COMMIT");
  if (log_) log_->fold_if_long();
  connection_.take_spills();
  const Clock::duration wanted =
      std::clamp<Clock::duration>(kWorkPerCommit * (Clock::now() - start), kUsualTransaction, kLongestTransaction);
  transaction_length_ = std::min(3 * transaction_length_, wanted);
}

std::string FileStore::attempt(const std::function<void()>& work) {
  added_.flush();
  schema_.restore();
  execute("SAVEPOINT attempt");
  std::string problem = attempt_reading(work);
  if (!problem.empty()) {
    if (!connection_.in_transaction()) throw ArchiveError(problem);  // a full disk ends the whole transaction
    execute("ROLLBACK TO attempt");
    added_.forget();
    schema_.forget();
  }
  execute("RELEASE attempt");
  return problem;
}

std::string FileStore::attempt_reading(const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const ArchiveError& error) {
    return error.what();
  }
}

void FileStore::roll_back() {
  if (connection_.in_transaction()) execute("ROLLBACK");
  added_.forget();
  schema_.forget();
}

void FileStore::rest() {
  if (!log_) return;
  log_->check_place();
  log_->fold_if_used();
}

void FileStore::add_to_list(const std::string& table, std::span<const std::string> columns, RowSource& rows) {
  feed_.insert(table, columns, rows);
}

void FileStore::add_messages(std::span<const std::string> columns, RowSource& rows) {
  messages_added_ += feed_.insert("metcodes_messages", columns, rows);
}

void FileStore::add_features(const std::string& table, std::span<const std::string> columns, RowSource& rows) {
  schema_.use(table);
  added_.add(table, columns, rows);
}

std::int64_t FileStore::delete_features(const std::string& table, const std::string& ids, Time /*before*/) {
  schema_.use(table);
  const std::string rows = " FROM " + quote(table) + " WHERE message_id IN " + ids;
  if (has_spatial_index(table)) {
    // Rows of this transaction are not in it yet, but no message is added and deleted in the same one.
    execute("DELETE FROM " + quote(spatial_index_name(table)) + " WHERE id IN (SELECT fid" + rows + ")");
  }
  const std::int64_t count = run("DELETE" + rows);
  count_change(connection_, table, -count);
  return count;
}

Contents FileStore::contents(const std::string& table) {
  schema_.use(table);
  Contents contents;
  std::optional<std::int64_t> rows;
  const auto take = [&](const Row& row) {
    contents.title = row.text(0);
    rows = row.optional_integer(1);
    if (!row.is_null(2)) contents.extent = Box{row.real(2), row.real(3), row.real(4), row.real(5)};
  };
  each(
      "SELECT description, feature_count, min_x, max_x, min_y, max_y FROM gpkg_contents "
      "LEFT JOIN gpkg_ogr_contents USING (table_name) WHERE table_name = $1",
      take, table);
  // GDAL may leave the count open when it has edited the table.
  contents.rows = rows ? *rows : find_integer("SELECT count(*) FROM " + quote(table)).value_or(0);
  return contents;
}

void FileStore::set_contents(const std::string& table, std::int64_t rows, const std::optional<Box>& extent) {
  const auto edge = [&](double Box::*member) { return extent ? Value((*extent).*member) : Value(); };
  added_.flush();
  run("UPDATE gpkg_ogr_contents SET feature_count = $2 WHERE table_name = $1", table, rows);
  run("UPDATE gpkg_contents SET min_x = $2, max_x = $3, min_y = $4, max_y = $5 WHERE table_name = $1", table,
      edge(&Box::min_x), edge(&Box::max_x), edge(&Box::min_y), edge(&Box::max_y));
}

// A file of format 1 can't shrink in steps until it has been rewritten once.
void FileStore::give_back_space() {
  const auto free_pages = [&] { return find_integer("PRAGMA freelist_count").value_or(0); };
  if (free_pages() == 0) return;
  constexpr std::int64_t kIncremental = 2;
  if (find_integer("PRAGMA auto_vacuum") != kIncremental) return execute("PRAGMA auto_vacuum = INCREMENTAL; VACUUM");
  while (free_pages() > 0) write_alone(*this, [&] { execute("PRAGMA incremental_vacuum(4096)"); });
}

}  // namespace metcodes::sql::sqlite
