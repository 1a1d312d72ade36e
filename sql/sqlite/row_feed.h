// Inserts many rows with one run of a statement. SQLite then keeps its cursors open from row to row and pulls each
// value itself, which takes about half the time of binding and stepping for every row.
#pragma once

#include <span>
#include <string>

#include "sql/sqlite/database.h"

struct sqlite3_context;

namespace metcodes::sql {

/// Takes one value, which is NULL unless it is set. Text and bytes must stay as they are until the next row.
class ValueSlot {
 public:
  explicit ValueSlot(sqlite3_context* context) : context_(context) {}
  void set_integer(std::int64_t value) const;
  void set_real(double value) const;
  void set_text(std::string_view value) const;
  void set_blob(Bytes value) const;

 private:
  sqlite3_context* context_;
};

class RowSource {
 public:
  virtual ~RowSource() = default;

  /// Moves to the first row, and then to each of the others. False at the end.
  virtual bool next() noexcept = 0;
  virtual void get(std::size_t column, ValueSlot slot) noexcept = 0;
};

/// A connection has at most one, which must outlive the statements that it prepares.
class RowFeed {
 public:
  enum class OnConflict { fail, replace };

  explicit RowFeed(Database& database);
  RowFeed(const RowFeed&) = delete;
  RowFeed& operator=(const RowFeed&) = delete;

  /// An insert that takes column i of a source for columns[i]. It leaves out those whose name is empty.
  Statement prepare(const std::string& table, std::span<const std::string> columns, OnConflict on_conflict);

  /// Runs a statement from `prepare` on all rows of `source`. After an error, the transaction must be rolled back.
  void run(Statement& insert, RowSource& source);

 private:
  Database& database_;
  RowSource* source_ = nullptr;
};

}  // namespace metcodes::sql
