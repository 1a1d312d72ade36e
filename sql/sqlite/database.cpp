#include "sql/sqlite/database.h"

#include <sqlite3.h>

#include <filesystem>
#include <system_error>
#include <thread>

namespace metcodes::sql {
namespace {

[[noreturn]] void throw_error(sqlite3* connection, int result) {
  const int code = result & 0xff;
  std::string text = sqlite3_errcode(connection) == code ? sqlite3_errmsg(connection) : sqlite3_errstr(result);
  if (const int number = sqlite3_system_errno(connection);
      number != 0 && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN))
    text += " (" + std::generic_category().message(number) + ")";
  if (code == SQLITE_BUSY) text = "another program keeps it locked; --wait sets how long to wait";
  throw ArchiveError(text, code);
}

// Always a URI, because SQLite gives a meaning of its own to paths such as ":memory:" and "file:x".
std::string file_uri(const std::string& path) {
  std::string uri = "file://";
  for (const char c : std::filesystem::absolute(path).string()) {
    if (c == '%')
      uri += "%25";
    else if (c == '?')
      uri += "%3f";
    else if (c == '#')
      uri += "%23";
    else
      uri += c;
  }
  return uri;
}

}  // namespace

bool ArchiveError::is_busy() const { return code_ == SQLITE_BUSY; }
bool ArchiveError::is_read_only() const { return code_ == SQLITE_READONLY || code_ == SQLITE_CANTOPEN; }

std::string quote(std::string_view name) {
  std::string quoted = "\"";
  for (const char c : name) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

Statement::Statement(sqlite3* connection, const std::string& sql) : statement_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* statement = nullptr;
  const int result = sqlite3_prepare_v2(connection, sql.c_str(), -1, &statement, nullptr);
  statement_.reset(statement);
  if (result != SQLITE_OK) throw_error(connection, result);
}

Statement::Reset::~Reset() {
  sqlite3_reset(statement_);  // its result repeats that of the last step
  sqlite3_clear_bindings(statement_);
}

void Statement::check(int result) const {
  if (result != SQLITE_OK) throw_error(sqlite3_db_handle(statement_.get()), result);
}

bool Statement::step() {
  const int result = sqlite3_step(statement_.get());
  if (result != SQLITE_ROW && result != SQLITE_DONE) check(result);
  return result == SQLITE_ROW;
}

void Statement::bind_integer(int index, std::int64_t value) {
  check(sqlite3_bind_int64(statement_.get(), index, value));
}
void Statement::bind(int index, double value) { check(sqlite3_bind_double(statement_.get(), index, value)); }

// A null pointer would bind NULL, so an empty value gets one that is not.
void Statement::bind(int index, std::string_view value) {
  check(sqlite3_bind_text64(statement_.get(), index, value.empty() ? "" : value.data(), value.size(), SQLITE_STATIC,
                            SQLITE_UTF8));
}
void Statement::bind(int index, Bytes value) {
  check(sqlite3_bind_blob64(statement_.get(), index, value.empty() ? "" : as_text(value).data(), value.size(),
                            SQLITE_STATIC));
}

bool Statement::is_null(int column) const { return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL; }
std::int64_t Statement::integer(int column) const { return sqlite3_column_int64(statement_.get(), column); }
std::optional<std::int64_t> Statement::optional_integer(int column) const {
  return is_null(column) ? std::nullopt : std::optional(integer(column));
}
double Statement::real(int column) const { return sqlite3_column_double(statement_.get(), column); }

Bytes Statement::blob(int column) const {
  const auto* data = static_cast<const std::uint8_t*>(sqlite3_column_blob(statement_.get(), column));
  if (data == nullptr && sqlite3_errcode(sqlite3_db_handle(statement_.get())) == SQLITE_NOMEM) throw std::bad_alloc();
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

Database::Database(const std::string& path, Mode mode, std::chrono::seconds patience)
    : patience_(patience), connection_(nullptr, sqlite3_close_v2) {
  // Counting memory takes a lock at every allocation. If SQLite is in use already, this is refused and harmless.
  [[maybe_unused]] static const int configured = sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
  const bool immutable = mode == Mode::immutable;
  const int flags = SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX | (immutable ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE) |
                    (mode == Mode::create ? SQLITE_OPEN_CREATE : 0);
  sqlite3* connection = nullptr;
  const int result =
      sqlite3_open_v2((file_uri(path) + (immutable ? "?immutable=1" : "")).c_str(), &connection, flags, nullptr);
  connection_.reset(connection);  // a failed open gives a handle too
  check(result);
  check(sqlite3_db_config(connection, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr));
  check(sqlite3_db_config(connection, SQLITE_DBCONFIG_DQS_DML, 0, nullptr));
  const auto on_busy = [](void* self, int attempts) {
    return static_cast<int>(static_cast<Database*>(self)->wait_for_lock(attempts));
  };
  check(sqlite3_busy_handler(connection, on_busy, this));
}

// The pauses stay short, unlike those of sqlite3_busy_timeout, to catch the gap between another loader's transactions.
bool Database::wait_for_lock(int attempts) {
  const auto now = std::chrono::steady_clock::now();
  if (attempts == 0) waiting_since_ = now;
  if (now - waiting_since_ >= patience_) return false;
  std::this_thread::sleep_for(std::chrono::milliseconds(5));
  return true;
}

void Database::check(int result) const {
  if (result != SQLITE_OK) throw_error(connection_.get(), result);
}

void Database::execute(const std::string& sql) {
  check(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

Statement& Database::statement(const char* literal) {
  const auto found = statements_.find(literal);
  return found != statements_.end() ? found->second : statements_.emplace(literal, prepare(literal)).first->second;
}

bool Database::has(const std::string& name) {
  return statement("SELECT 1 FROM sqlite_master WHERE name = ? COLLATE NOCASE").find_integer(name).has_value();
}

int Database::take_spills() {
  int count = 0, most = 0;
  check(sqlite3_db_status(connection_.get(), SQLITE_DBSTATUS_CACHE_SPILL, &count, &most, 1));
  return count;
}

std::int64_t Database::changes() const { return sqlite3_changes(connection_.get()); }
std::int64_t Database::last_rowid() const { return sqlite3_last_insert_rowid(connection_.get()); }
std::uint64_t Database::longest_row() const { return sqlite3_limit(connection_.get(), SQLITE_LIMIT_LENGTH, -1); }

void Database::checkpoint_on_close(bool allowed) {
  check(sqlite3_db_config(connection_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, static_cast<int>(!allowed), nullptr));
}

}  // namespace metcodes::sql
