// Makes many tables in linear time.
//
// After each CREATE, SQLite reads all of sqlite_master, which has no index, to find the rows that it has just written.
// So when a transaction creates many things, the other rows of sqlite_master are set aside, and are put back before it
// commits. SQLite works from the schema that it has in memory and misses nothing, and no other connection sees the gap.
#pragma once

#include "sql/sqlite/connection.h"

namespace metcodes::sql::sqlite {

class SchemaWriter {
 public:
  explicit SchemaWriter(Connection& connection) : connection_(connection) {}

  Connection& connection() { return connection_; }

  /// Runs a CREATE statement, inside a transaction.
  void create(const std::string& sql);

  /// Runs an ALTER or DROP statement, for which SQLite needs the whole of sqlite_master.
  void change(const std::string& sql);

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

  Connection& connection_;
  std::vector<Entry> aside_;
  int created_ = 0;
};

}  // namespace metcodes::sql::sqlite
