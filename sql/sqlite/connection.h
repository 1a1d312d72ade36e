// SQLite's connections and statements, under RAII.
#pragma once

#include <chrono>
#include <memory>
#include <unordered_map>

#include "sql/archive/database.h"

struct sqlite3;
struct sqlite3_stmt;

namespace metcodes::sql::sqlite {

class Error : public ArchiveError {
 public:
  Error(const std::string& text, int code) : ArchiveError(text), code_(code) {}
  bool is_busy() const;
  bool is_read_only() const;

 private:
  int code_;  // SQLite's primary result code
};

class Statement final : public Row {
 public:
  Statement(sqlite3* connection, const std::string& sql);

  /// Runs to the end, as Database::query does.
  void run(std::span<const Value> parameters, const Database::Visit& visit);

  bool is_null(int column) const override;
  std::int64_t integer(int column) const override;
  double real(int column) const override;
  Bytes blob(int column) const override;
  Time time(int column) const override;
  std::string wkb(int column) const override;

 private:
  void bind(int index, const Value& value);
  void check(int result) const;

  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

/// No trigger fires on it. Unlike other databases, it may be used while a query's rows are visited.
class Connection final : public Database {
 public:
  enum class Mode {
    existing,
    create,
    immutable  ///< read-only and without locks, for a folder in which SQLite can't keep its log
  };

  /// `patience` is how long to wait for another process's lock.
  Connection(const std::string& path, Mode mode, std::chrono::seconds patience);

  void execute(const std::string& sql) override;
  std::int64_t query(const std::string& sql, std::span<const Value> parameters, const Visit& visit) override;

  /// Whether there is a table of this name. It takes the same time however many there are.
  bool has_table(const std::string& name);

  /// How many changed pages the cache has had no room for, since the last call.
  int take_spills();

  std::int64_t last_rowid() const;
  std::uint64_t longest_row() const;
  bool in_transaction() const;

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
  std::unordered_map<std::string, Statement> statements_;  // recent ones that are not running
};

}  // namespace metcodes::sql::sqlite
