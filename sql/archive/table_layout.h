#pragma once

#include <unordered_map>

#include "sql/archive/code_store.h"
#include "sql/archive/schema.h"
#include "sql/archive/table_list.h"

namespace metcodes::sql {

/// A table as a tabulator had it at one moment.
struct TableShape {
  Table table;
  std::string parent;  ///< its name; empty for a template's first table
};

/// A column under the name that it has in the archive.
struct DescribedColumn {
  Column column;
  std::string code_table, qualifies;
};

/// Makes a feature table and enters it in our lists. Its indexes are left for later, if the store gains by that.
void create_table(Store& store, TableEntry entry, const std::string& title, const std::string& geometry_type,
                  std::span<const DescribedColumn> columns);

/// The columns of one table of observations in the archive.
class TableLayout {
 public:
  /// Reads the table's columns, if it exists.
  TableLayout(Store& store, std::string name);

  /// Creates or widens the table, and returns the archive's name for each column of `shape`. A name that stands
  /// for another type, unit or code table there gets the descriptor appended, with a warning. The name is empty for a
  /// column that the table has no room for.
  std::vector<std::string> fit(const TableShape& shape, CodeStore& codes, const Warn& warn);

 private:
  struct Stored {
    std::string type, unit, code_table;
    bool ours = true;

    bool can_hold(const Stored& other) const;
  };

  void widen(std::span<const DescribedColumn> added, std::span<const DescribedColumn> newly_coded);
  void fit_indexes(const TableShape& shape);

  Store& store_;
  TableEntry entry_;
  std::unordered_map<std::string, Stored> columns_;
};

}  // namespace metcodes::sql
