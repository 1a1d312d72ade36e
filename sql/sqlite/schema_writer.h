// Makes many tables in linear time.
//
// Each CREATE costs SQLite time in proportion to its whole schema: it scans sqlite_master, and walks all tables and
// statements in memory. So a transaction that creates many things sets aside the rows of sqlite_master that belong to
// feature tables it is not working on, and puts them back before it commits. No other connection sees the gap.
#pragma once

#include <map>

#include "sql/sqlite/connection.h"

namespace metcodes::sql::sqlite {

class SchemaWriter {
 public:
  /// `settle` must finish all pending work on feature tables.
  SchemaWriter(Connection& connection, std::function<void()> settle)
      : connection_(connection), settle_(std::move(settle)) {}

  Connection& connection() { return connection_; }

  /// Must precede any work on a feature table, also one that is yet to be made. Others may then be set aside.
  void use(const std::string& table);

  /// Runs a CREATE statement, inside a transaction.
  void create(const std::string& sql);

  /// Runs an ALTER or DROP statement, for which SQLite needs the whole schema.
  void change(const std::string& sql);

  bool has_set_aside() const { return !aside_.empty(); }
  int tables_made() const { return tables_made_; }  ///< since the schema was last whole

  /// Must precede a commit, a savepoint or a look at sqlite_master.
  void restore();

  /// Must follow a rollback.
  void forget();

 private:
  struct Entry {
    std::string type, name, table;
    std::int64_t root_page = 0;
    std::string sql;
  };

  void set_aside();
  void put_back(const std::vector<Entry>& entries);
  void reload();

  Connection& connection_;
  std::function<void()> settle_;
  std::map<std::string, std::vector<Entry>> aside_;  // by feature table
  int tables_made_ = 0;
  int created_ = 0, brought_back_ = 0;  // since the last move
};

}  // namespace metcodes::sql::sqlite
