// Deletes old messages, and keeps them from being loaded again.
#pragma once

#include <map>

#include "sql/archive/schema.h"

namespace metcodes::sql {

/// How far back messages are kept, from metcodes_pruned.
class PruneLimits {
 public:
  explicit PruneLimits(Store& store);

  /// By table; an empty name stands for all.
  std::vector<std::pair<std::string, Time>> all() const { return {limits_.begin(), limits_.end()}; }
  bool empty() const { return limits_.empty(); }

  /// Whether a message of this first or standard table, with no data after `last_time`, would have been pruned.
  bool excludes(const std::string& table, Time last_time) const;

 private:
  std::map<std::string, Time> limits_;
};

struct Pruned {
  std::int64_t messages = 0, rejected = 0;
  std::map<std::string, std::int64_t> rows;  ///< by table
  std::int64_t bytes_before = 0, bytes_after = 0;
};

/// Deletes the messages, of any of `tables` if there are some, that have no data from `before` on. It works in several
/// transactions, each of whole messages.
Pruned prune(Store& store, Time before, std::vector<std::string> tables, const Warn& warn);

}  // namespace metcodes::sql
