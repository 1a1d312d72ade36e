// SQLite's connections and statements, under RAII.
#pragma once

#include <chrono>
#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_map>

#include "codec/io/bytes.h"

struct sqlite3;
struct sqlite3_stmt;

namespace metcodes::sql {

/// The archive can't be read or written. The text names the cause; the caller adds the archive's path.
class ArchiveError : public std::runtime_error {
 public:
  explicit ArchiveError(const std::string& text, int code = 0) : std::runtime_error(text), code_(code) {}
  bool is_busy() const;
  bool is_read_only() const;

 private:
  int code_;  // SQLite's primary result code
};

/// `name` as an SQL identifier.
std::string quote(std::string_view name);

/// For a column in which NULL stands for no text.
inline std::optional<std::string_view> unless_empty(std::string_view text) {
  return text.empty() ? std::nullopt : std::optional(text);
}

class Statement {
 public:
  Statement(sqlite3* connection, const std::string& sql);

  /// Runs to the end with these parameters.
  template <typename... Values>
  void run(const Values&... values) {
    each([] {}, values...);
  }

  /// Calls `visit` on each row, which it reads through this statement.
  template <typename Visit, typename... Values>
  void each(const Visit& visit, const Values&... values) {
    const Reset reset(statement_.get());
    [[maybe_unused]] int index = 0;
    (bind(++index, values), ...);
    while (step()) visit();
  }

  /// The first column of the query's one row; empty if there is no row or it is NULL.
  template <typename... Values>
  std::optional<std::int64_t> find_integer(const Values&... values) {
    std::optional<std::int64_t> found;
    each([&] { found = optional_integer(0); }, values...);
    return found;
  }
  template <typename... Values>
  std::optional<std::string> find_text(const Values&... values) {
    std::optional<std::string> found;
    each([&] { found = is_null(0) ? std::nullopt : std::optional(text(0)); }, values...);
    return found;
  }

  bool is_null(int column) const;
  std::int64_t integer(int column) const;
  std::optional<std::int64_t> optional_integer(int column) const;
  double real(int column) const;
  std::string text(int column) const { return std::string(as_text(blob(column))); }
  Bytes blob(int column) const;  ///< valid until the next row

 private:
  // Ends the read, and lets go of the parameters, which are bound without a copy.
  class Reset {
   public:
    explicit Reset(sqlite3_stmt* statement) : statement_(statement) {}
    Reset(const Reset&) = delete;
    Reset& operator=(const Reset&) = delete;
    ~Reset();

   private:
    sqlite3_stmt* statement_;
  };

  void bind(int index, std::integral auto value) { bind_integer(index, static_cast<std::int64_t>(value)); }
  void bind(int index, double value);
  void bind(int index, std::string_view value);
  void bind(int index, Bytes value);
  template <typename Value>
  void bind(int index, const std::optional<Value>& value) {
    if (value) bind(index, *value);
  }
  void bind_integer(int index, std::int64_t value);
  void check(int result) const;
  bool step();

  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

/// One thread uses it at a time. Closing it rolls back what is not committed. No trigger fires on it.
class Database {
 public:
  enum class Mode {
    existing,
    create,
    immutable  ///< read-only and without locks, for a folder in which SQLite can't keep its log
  };

  /// `patience` is how long to wait for another process's lock.
  Database(const std::string& path, Mode mode, std::chrono::seconds patience);
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;

  /// Runs statements that have no parameters.
  void execute(const std::string& sql);

  Statement prepare(const std::string& sql) { return {connection_.get(), sql}; }

  /// A statement that is prepared once and kept. `literal` is known by its address.
  Statement& statement(const char* literal);

  /// Whether there is a table, view, index or trigger of this name.
  bool has(const std::string& name);

  /// How many changed pages the cache has had no room for, since the last call.
  int take_spills();

  std::int64_t changes() const;
  std::int64_t last_rowid() const;
  std::uint64_t longest_row() const;

  /// Whether closing may move the write-ahead log into the file.
  void checkpoint_on_close(bool allowed);

  /// Whether to try a locked file again, after `attempts` tries. It pauses before saying yes.
  bool wait_for_lock(int attempts);

  /// Throws unless `result` is SQLITE_OK.
  void check(int result) const;
  sqlite3* handle() const { return connection_.get(); }

 private:
  std::chrono::seconds patience_;
  std::chrono::steady_clock::time_point waiting_since_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
  std::unordered_map<const char*, Statement> statements_;
};

}  // namespace metcodes::sql
