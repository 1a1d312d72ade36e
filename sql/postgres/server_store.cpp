// ServerStore's opening and transactions.
#include "sql/postgres/server_store.h"

#include <iomanip>
#include <limits>
#include <utility>

#include "codec/error.h"
#include "sql/archive/schema.h"

namespace metcodes::sql::postgres {
namespace {

enum class Lock : std::uint8_t { archive, bookkeeping, tables };

// Each schema's archive has locks of its own.
std::string lock(const char* function, Turn turn, Lock which) {
  constexpr std::int32_t kFirstKey = 0x6D657400;  // "met"
  return concat("SELECT ", function, turn == Turn::shared ? "_shared(" : "(", kFirstKey + static_cast<int>(which),
                ", hashtext(current_schema()));");
}

// The keep-alives free the locks of a loader whose machine has gone. With commits that wait for the disk, a script may
// delete its input once we have succeeded.
constexpr const char* kSession = R"sql(
SET timezone = 'UTC'; SET standard_conforming_strings = on; SET statement_timeout = 0; SET jit = off;
SET tcp_keepalives_idle = 60; SET tcp_keepalives_interval = 10;
SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';
)sql";

}  // namespace

std::unique_ptr<Store> open_archive_database(std::string_view address, const OpenSettings& settings) {
  auto store = std::make_unique<ServerStore>(parse_address(address), settings.patience);
  if (!store->has("metcodes_meta")) {
    if (settings.access != Access::create) throw ArchiveError("it has no archive; metcodes load makes one");
    write_alone(*store, [&] {
      if (!store->has("metcodes_meta")) create_schema(*store);  // unless another loader came first
    });
  }
  check_schema(*store, settings.access);
  return store;
}

ServerStore::ServerStore(const Settings& settings, std::chrono::seconds patience)
    : connection_(settings), name_(public_address(connection_.settings())) {
  constexpr std::int64_t kLongest = std::numeric_limits<std::int32_t>::max();
  const std::int64_t milliseconds = std::chrono::milliseconds(patience).count();
  connection_.execute(concat(kSession, "SET lock_timeout = ", std::clamp<std::int64_t>(milliseconds, 1, kLongest)));
  if (!connection_.find_text("SELECT current_schema()")) throw ArchiveError("no schema of its search path exists");
}

// A row must fit a page of 8 kB, with its header and its bits for NULL.
StoreLimits ServerStore::limits() const {
  return {.name = "PostgreSQL",
          .columns = 1600,
          .row_bytes = 7800,
          .original_bytes = 1'000'000'000,
          .bytes_pruned_at_once = 0};
}

std::int64_t ServerStore::bytes() { return find_integer("SELECT pg_database_size(current_database())").value_or(0); }

// The sequence counts the turns that were taken alone, as only those change tables.
std::uint64_t ServerStore::begin(Turn turn) {
  execute("BEGIN ISOLATION LEVEL READ COMMITTED;" + lock("pg_advisory_xact_lock", turn, Lock::archive));
  turn_ = turn;
  is_bookkeeping_ = turn == Turn::alone;
  const bool counts = turn == Turn::alone;
  const std::int64_t turns = find_integer(concat("SELECT ", counts ? "nextval" : "pg_sequence_last_value",
                                                 "(to_regclass(quote_ident(current_schema()) || '.metcodes_turns'))"))
                                 .value_or(0);
  if (std::exchange(turns_seen_, turns) != turns - (counts ? 1 : 0)) forget();
  return changes_seen_;
}

void ServerStore::need_alone() {
  if (turn_ != Turn::alone) throw Conflict("this needs the archive to itself");
}

void ServerStore::start_bookkeeping() {
  if (!std::exchange(is_bookkeeping_, true)) execute(lock("pg_advisory_xact_lock", Turn::alone, Lock::bookkeeping));
}

void ServerStore::keep_tables(Turn turn) { execute(lock("pg_advisory_lock", turn, Lock::tables)); }

void ServerStore::commit() {
  if (!changes_.empty()) start_bookkeeping();
  std::string sql;
  for (const auto& [table, change] : std::exchange(changes_, {})) {
    sql += concat("UPDATE metcodes_contents SET feature_count = feature_count + ", change.rows);
    if (const auto& box = change.extent) {
      sql += concat(std::setprecision(17), ", min_x = least(min_x, ", box->min_x, "), max_x = greatest(max_x, ",
                    box->max_x, "), min_y = least(min_y, ", box->min_y, "), max_y = greatest(max_y, ", box->max_y, ")");
    }
    sql += " WHERE table_name = " + literal(table) + ";";
  }
  execute(sql + std::exchange(at_commit_, {}) + "COMMIT");
}

std::string ServerStore::attempt(const std::function<void()>& work) {
  const std::size_t planned = at_commit_.size();
  execute("SAVEPOINT attempt");
  try {
    work();
    execute("RELEASE attempt");
    return {};
  } catch (const ArchiveError& error) {
    if (connection_.is_lost()) throw;
    execute("ROLLBACK TO attempt; RELEASE attempt");
    at_commit_.resize(planned);
    return error.what();
  }
}

// Rolling back lets go of the tables, which loaders may want to widen, and whose locks the server has little room for.
std::string ServerStore::attempt_reading(const std::function<void()>& work) {
  bool is_denied = false;
  std::string problem = attempt([&] {
    try {
      work();
    } catch (const Denied&) {
      is_denied = true;
      throw;
    }
    execute("ROLLBACK TO attempt");
  });
  if (is_denied) throw Denied(problem);
  return problem;
}

void ServerStore::roll_back() {
  execute("ROLLBACK");
  changes_.clear();
  at_commit_.clear();
  turns_seen_.reset();
}

void ServerStore::forget() {
  ++changes_seen_;
  partitions_.forget();
  narrow_columns_.clear();
}

}  // namespace metcodes::sql::postgres
