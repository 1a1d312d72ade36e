#pragma once

#include <map>

#include "sql/sqlite/rtree.h"

namespace metcodes::sql::sqlite {

/// Adds rows to feature tables. No trigger fires, so it does their work, in bulk.
class NewFeatures {
 public:
  explicit NewFeatures(Connection& connection, RowFeed& feed) : connection_(connection), feed_(feed) {}

  void add(const std::string& table, std::span<const std::string> columns, RowSource& rows);

  /// Brings the tables' R-trees, extents, counts and times of change up to date.
  void flush();

  /// Must follow a rollback.
  void forget();

  /// Enters all rows of a table in its R-tree, which must be empty.
  void fill_rtree(const std::string& table);

 private:
  struct Added {
    std::int64_t count = 0;
    std::optional<Box> extent;
    std::vector<RtreeEntry> entries;
  };

  Connection& connection_;
  RowFeed& feed_;
  std::map<std::string, Added> tables_;
  std::size_t entries_ = 0;
};

/// Adds to a table's count of rows, and notes that it has changed.
void count_change(Connection& connection, const std::string& table, std::int64_t rows);

}  // namespace metcodes::sql::sqlite
