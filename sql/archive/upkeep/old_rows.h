// Makes way for the new rows of messages that are decoded again.
#pragma once

#include "sql/archive/table_list.h"

namespace metcodes::sql {

class OldRows {
 public:
  explicit OldRows(Store& store) : store_(store) {}

  /// Deletes these messages' rows from these tables, and sets aside what users have put in columns of their own.
  void remove(std::span<const std::int64_t> message_ids, std::span<const std::string> tables);

  /// Once the new rows are in, gives them those values. A row takes those of the old one that had its place in its
  /// subset. Throws ArchiveError if there is none, or if the subset has gained or lost rows.
  void restore_users_values();

 private:
  struct Kept {
    std::string table, ids, temporary;
    std::vector<std::string> columns;
  };

  Store& store_;
  std::vector<Kept> kept_;
};

/// Those of a table that metcodes did not make.
std::vector<std::string> users_columns(Store& store, const std::string& table);

}  // namespace metcodes::sql
