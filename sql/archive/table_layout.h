#pragma once

#include <functional>
#include <string>
#include <unordered_map>
#include <vector>

#include "sql/archive/code_store.h"

namespace metcodes::sql {

/// A table as a tabulator had it at one moment.
struct TableShape {
  Table table;
  std::string parent;  ///< its name; empty for a template's first table
};

using Warn = std::function<void(const std::string&)>;

/// Enters a column in metcodes_columns and gpkg_data_columns.
void describe_column(Database& database, const std::string& table, const Column& column, const std::string& code_table,
                     const std::string& qualifies);

/// The columns of one table of observations in the archive.
class TableLayout {
 public:
  /// Reads the table's columns, if it exists.
  TableLayout(Database& database, std::string name);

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

  void create(const TableShape& shape, const std::string& definitions);

  Database& database_;
  std::string name_;
  std::unordered_map<std::string, Stored> columns_;
};

}  // namespace metcodes::sql
