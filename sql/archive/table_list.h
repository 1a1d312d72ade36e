// The archive's feature tables, as metcodes_tables lists them, and their indexes.
//
// A new table gets its indexes when its first load ends, as sorting is several times quicker than inserting at random.
#pragma once

#include <map>

#include "sql/archive/store.h"

namespace metcodes::sql {

inline constexpr const char* kGribTable = "grib_fields";

bool is_standard_table(std::string_view name);

struct TableEntry {
  std::string name;
  std::string parent;  ///< empty unless it is a child
  /// Rows that have their parent's place or time are found through the parent's index.
  bool own_place = true, own_time = true;
  bool has_indexes = true;
};

class TableList {
 public:
  explicit TableList(Store& store);

  /// Parents first. A user may have dropped some.
  std::vector<TableEntry> all() && { return std::move(entries_); }
  const std::vector<TableEntry>& all() const& { return entries_; }

  /// Null if there is none.
  const TableEntry* find(const std::string& table) const;

  /// The first table of its template, which `table_name` in metcodes_messages names.
  std::string root_of(std::string table) const;

  /// Those in which the messages of these first tables may have rows.
  std::vector<std::string> tables_of(std::span<const std::string> roots) const;

 private:
  std::vector<TableEntry> entries_;
  std::map<std::string, std::size_t> by_name_;
};

std::optional<TableEntry> find_table_entry(Store& store, const std::string& table);
void save_table_entry(Store& store, const TableEntry& entry);

/// Takes a table that is gone off our lists.
void forget_table(Store& store, const std::string& table);

/// The ordinary indexes that a table should have and lacks.
std::vector<Index> missing_indexes(Store& store, const TableEntry& entry);

/// Makes all that a table lacks, in a turn alone.
void complete_indexes(Store& store, TableEntry entry);

/// Does so for each table that is marked as lacking some, in transactions of its own.
void complete_indexes(Store& store);

/// A condition on metcodes_messages for the messages of any of these tables; a child stands for its template.
/// Replaces each name by that of its template's first table, and throws ArchiveError for one that is unknown.
std::string messages_of_tables(Store& store, std::vector<std::string>& tables);

}  // namespace metcodes::sql
