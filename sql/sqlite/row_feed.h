// Inserts many rows with one run of a statement. SQLite then keeps its cursors open from row to row and pulls each
// value itself, which takes about half the time of binding and stepping for every row.
#pragma once

#include "sql/archive/box.h"
#include "sql/sqlite/connection.h"

namespace metcodes::sql::sqlite {

/// A row that has a geometry.
struct PlacedRow {
  std::int64_t number;  ///< from 1 within its insert
  Box box;
};

/// A connection has at most one.
class RowFeed {
 public:
  enum class OnConflict { fail, replace };
  struct Running;

  explicit RowFeed(Connection& connection);
  RowFeed(const RowFeed&) = delete;
  RowFeed& operator=(const RowFeed&) = delete;

  /// Takes column i of `rows` for columns[i], unless that name is empty, and returns the number of rows. After an
  /// error, the transaction must be rolled back.
  std::int64_t insert(const std::string& table, std::span<const std::string> columns, RowSource& rows,
                      OnConflict on_conflict = OnConflict::fail, std::vector<PlacedRow>* placed = nullptr);

 private:
  Connection& connection_;
  Running* running_ = nullptr;
};

}  // namespace metcodes::sql::sqlite
