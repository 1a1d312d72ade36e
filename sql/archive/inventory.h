#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sql/sqlite/rtree.h"

namespace metcodes::sql {

/// What an archive holds.
struct Inventory {
  struct Table {
    std::string name, title;
    std::optional<std::string> parent, first_time, last_time;
    std::int64_t rows = 0;
    std::optional<Box> extent;
  };
  struct Rejection {
    std::string reason;
    std::int64_t messages = 0;
  };

  std::int64_t bytes = 0, messages = 0, rejected = 0;
  std::vector<Table> tables;          ///< by name
  std::vector<Rejection> rejections;  ///< the commonest reasons
};

/// Reads no table of observations in full, so it is quick on an archive of any size.
Inventory take_inventory(Database& database);

}  // namespace metcodes::sql
