#include "sql/sqlite/connection.h"

#include <sqlite3.h>

#include <charconv>
#include <filesystem>
#include <system_error>
#include <thread>

#include "sql/sqlite/geometry_blob.h"

namespace metcodes::sql::sqlite {
namespace {

[[noreturn]] void throw_error(sqlite3* connection, int result) {
  const int code = result & 0xff;
  std::string text = sqlite3_errcode(connection) == code ? sqlite3_errmsg(connection) : sqlite3_errstr(result);
  if (const int number = sqlite3_system_errno(connection);
      number != 0 && (code == SQLITE_IOERR || code == SQLITE_CANTOPEN))
    text += " (" + std::generic_category().message(number) + ")";
  if (code == SQLITE_BUSY) text = "another program keeps it locked; --wait sets how long to wait";
  throw Error(text, code);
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

bool Error::is_busy() const { return code_ == SQLITE_BUSY; }
bool Error::is_read_only() const { return code_ == SQLITE_READONLY || code_ == SQLITE_CANTOPEN; }

Statement::Statement(sqlite3* connection, const std::string& sql) : statement_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* statement = nullptr;
  const int result = sqlite3_prepare_v2(connection, sql.c_str(), -1, &statement, nullptr);
  statement_.reset(statement);
  if (result != SQLITE_OK) throw_error(connection, result);
}

void Statement::check(int result) const {
  if (result != SQLITE_OK) throw_error(sqlite3_db_handle(statement_.get()), result);
}

// A null pointer would bind NULL, so an empty value gets one that is not.
void Statement::bind(int index, const Value& value) {
  sqlite3_stmt* statement = statement_.get();
  const char* bytes = value.bytes.empty() ? "" : value.bytes.data();
  switch (value.kind) {
    case Value::Kind::null:
      return;
    case Value::Kind::integer:
      return check(sqlite3_bind_int64(statement, index, value.integer));
    case Value::Kind::real:
      return check(sqlite3_bind_double(statement, index, value.real));
    case Value::Kind::text:
      return check(sqlite3_bind_text64(statement, index, bytes, value.bytes.size(), SQLITE_STATIC, SQLITE_UTF8));
    case Value::Kind::blob:
      return check(sqlite3_bind_blob64(statement, index, bytes, value.bytes.size(), SQLITE_STATIC));
    case Value::Kind::time:
      return check(sqlite3_bind_text(statement, index, iso_time(value.integer).c_str(), -1, SQLITE_TRANSIENT));
    case Value::Kind::geometry:
      throw std::logic_error("a geometry can't be a parameter");
  }
}

void Statement::run(std::span<const Value> parameters, const Database::Visit& visit) {
  // Ends the read, and lets go of the parameters, which are bound without a copy.
  const auto reset = [](sqlite3_stmt* statement) {
    sqlite3_reset(statement);  // its result repeats that of the last step
    sqlite3_clear_bindings(statement);
  };
  const std::unique_ptr<sqlite3_stmt, decltype(reset)> running(statement_.get(), reset);
  // To SQLite "$2" is a name, whose index depends on where it first stands.
  for (int index = sqlite3_bind_parameter_count(running.get()); index > 0; --index)
    bind(index, parameters[std::atoi(sqlite3_bind_parameter_name(running.get(), index) + 1) - 1]);
  int result = SQLITE_OK;
  while ((result = sqlite3_step(running.get())) == SQLITE_ROW) visit(*this);
  if (result != SQLITE_DONE) check(result);
}

bool Statement::is_null(int column) const { return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL; }
std::int64_t Statement::integer(int column) const { return sqlite3_column_int64(statement_.get(), column); }
double Statement::real(int column) const { return sqlite3_column_double(statement_.get(), column); }

Bytes Statement::blob(int column) const {
  const auto* data = static_cast<const std::uint8_t*>(sqlite3_column_blob(statement_.get(), column));
  if (data == nullptr && sqlite3_errcode(sqlite3_db_handle(statement_.get())) == SQLITE_NOMEM) throw std::bad_alloc();
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

Time Statement::time(int column) const {
  const std::string_view text = as_text(blob(column));
  if (text.size() != kIsoTimeLength) return kNoTime;
  const auto number = [&](std::size_t at, std::size_t digits) {
    int value = -1;
    std::from_chars(&text[at], &text[at] + digits, value);
    return value;
  };
  return to_time({number(0, 4), number(5, 2), number(8, 2), number(11, 2), number(14, 2), number(17, 2),
                  number(20, 3) * static_cast<int>(kMillisecond)})
      .value_or(kNoTime);
}

std::string Statement::wkb(int column) const { return std::string(wkb_of_blob(as_text(blob(column)))); }

Connection::Connection(const std::string& path, Mode mode, std::chrono::seconds patience)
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
    return static_cast<int>(static_cast<Connection*>(self)->wait_for_lock(attempts));
  };
  check(sqlite3_busy_handler(connection, on_busy, this));
}

// The pauses stay short, unlike those of sqlite3_busy_timeout, to catch the gap between another loader's transactions.
bool Connection::wait_for_lock(int attempts) {
  const auto now = std::chrono::steady_clock::now();
  if (attempts == 0) waiting_since_ = now;
  if (now - waiting_since_ >= patience_) return false;
  std::this_thread::sleep_for(std::chrono::milliseconds(5));
  return true;
}

void Connection::check(int result) const {
  if (result != SQLITE_OK) throw_error(connection_.get(), result);
}

void Connection::execute(const std::string& sql) {
  check(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

std::int64_t Connection::query(const std::string& sql, std::span<const Value> parameters, const Visit& visit) {
  constexpr std::size_t kMostStatements = 200;
  auto kept = statements_.extract(sql);
  Statement statement = kept ? std::move(kept.mapped()) : Statement(connection_.get(), sql);
  statement.run(parameters, visit);
  if (statements_.size() == kMostStatements) statements_.clear();
  if (!parameters.empty() || sql.starts_with("INSERT")) statements_.emplace(sql, std::move(statement));
  return sqlite3_changes(connection_.get());
}

bool Connection::has_table(const std::string& name) {
  const int result = sqlite3_table_column_metadata(connection_.get(), "main", name.c_str(), nullptr, nullptr, nullptr,
                                                   nullptr, nullptr, nullptr);
  if (result != SQLITE_ERROR) check(result);
  return result == SQLITE_OK;
}

int Connection::take_spills() {
  int count = 0, most = 0;
  check(sqlite3_db_status(connection_.get(), SQLITE_DBSTATUS_CACHE_SPILL, &count, &most, 1));
  return count;
}

bool Connection::in_transaction() const { return sqlite3_get_autocommit(connection_.get()) == 0; }
std::int64_t Connection::last_rowid() const { return sqlite3_last_insert_rowid(connection_.get()); }
std::uint64_t Connection::longest_row() const { return sqlite3_limit(connection_.get(), SQLITE_LIMIT_LENGTH, -1); }

void Connection::checkpoint_on_close(bool allowed) {
  check(sqlite3_db_config(connection_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, static_cast<int>(!allowed), nullptr));
}

}  // namespace metcodes::sql::sqlite
