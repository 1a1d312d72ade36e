#pragma once

#include "sql/archive/arrival.h"
#include "sql/archive/store.h"

namespace metcodes::sql {

/// What an archive holds.
struct Inventory {
  struct Table {
    std::string name, parent;
    Contents contents;
    TimeSpan times;
  };
  struct Rejection {
    std::string reason;
    std::int64_t messages = 0;
  };

  int format = 0;
  std::int64_t bytes = 0, messages = 0, rejected = 0;
  std::string layers;
  std::vector<Table> tables;                            ///< by name
  std::vector<Rejection> rejections;                    ///< the commonest reasons
  std::vector<std::pair<std::string, Time>> kept_from;  ///< by table, or for all under an empty name
  std::string unfinished;                               ///< "upgrade" or "rebuild", while one is under way or cut short
};

/// Reads no table of observations in full, so it is quick on an archive of any size.
Inventory take_inventory(Store& store);

}  // namespace metcodes::sql
