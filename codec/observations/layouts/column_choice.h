// Which rows of a family the COLUMNS option gives, and where each takes its columns from.
//
// Each name brings the rows of the first table that has it, so one more name never loses a row. A row has its own
// table's columns and its ancestors', and never a sibling's.
#pragma once

#include <span>

#include "codec/observations/schema/schema.h"

namespace metcodes {

struct ColumnChoice {
  struct Source {
    std::size_t table, column, name;

    bool operator==(const Source&) const = default;
  };
  /// Gives a row for each of one table's.
  struct Part {
    std::size_t table;
    std::vector<Source> sources;
    /// Tables whose rows repeat all these sources. A row that has some of those below it is left out.
    std::vector<std::size_t> repeated_in;

    bool operator==(const Part&) const = default;
  };

  std::vector<Part> parts;
  std::vector<bool> tables;  ///< those of the parts, and their ancestors
};

ColumnChoice choose_columns(const Family& family, std::span<const std::string> names);

/// Whether the table has other columns of the same element, which are numbered.
bool has_twins(const Table& table, std::size_t column);

/// The column whose name is most like `name`, whatever its case and underscores; empty if none is near.
std::string nearest_column(std::span<const Family* const> families, std::string_view name);

}  // namespace metcodes
