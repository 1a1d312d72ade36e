#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "sql/archive/box.h"
#include "sql/sqlite/row_feed.h"

namespace metcodes::sql::sqlite {

/// A row or a node, with the single-precision box that SQLite's R-tree keeps for it.
struct RtreeEntry {
  std::int64_t id;
  float min_x, max_x, min_y, max_y;

  /// The smallest entry that covers `box`.
  static RtreeEntry around(std::int64_t id, const Box& box);
  Box box() const { return {min_x, max_x, min_y, max_y}; }
};

/// Adds rows, best in the order of their ids, to the two-dimensional R-tree table `name`, inside a transaction.
/// Many rows are packed into full leaves, which are written straight to the module's own tables and hung into the
/// tree that is there. That is some twenty times faster than inserting them.
void add_to_rtree(Connection& connection, RowFeed& feed, const std::string& name, std::vector<RtreeEntry> rows);

}  // namespace metcodes::sql::sqlite
