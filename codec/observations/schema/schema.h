// The tables and columns that templates become. A driver's layer and its archive table both come from here.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "tables/entries.h"

namespace metcodes {

enum class ColumnType : std::uint8_t {
  integer,      ///< Cell::number, a whole one that fits 32 bits
  big_integer,  ///< Cell::number, a whole one that fits 53 bits
  real,         ///< Cell::number
  text,         ///< Batch::text
  identifier,   ///< Cell::whole
  time,         ///< Cell::whole, a Time
};

struct Column {
  std::string name;  ///< lower-case letters, digits and underscores; at most 63; no reserved word of SQL
  ColumnType type = ColumnType::real;
  std::string title;  ///< for people, without the unit
  std::string unit;
  std::optional<tables::Descriptor> descriptor;
  std::shared_ptr<const tables::CodeTable> codes;  ///< null unless it holds codes or flags whose meanings we have
  std::optional<std::size_t> about;                ///< the column that this one qualifies
  std::string key;                                 ///< the name without its number, or without the name of `about`
  std::uint32_t replication = 0;  ///< shared by the columns of one replication that is written out; else 0

  /// "Air temperature [K]"; no other column of the table has the same.
  std::string alias() const { return unit.empty() ? title : title + " [" + unit + "]"; }
};

enum class GeometryType : std::uint8_t { none, point, any };

/// The columns that every table of observations starts with. A child table goes on with `item`, and a child's
/// child with `parent_item`.
enum FixedColumn : std::uint8_t {
  kMessageColumn,
  kMessageIdColumn,
  kSubsetColumn,
  kTimeColumn,
  kItemColumn,
  kParentItemColumn
};

/// SQLite's limit, less the columns for the row's number and geometry.
inline constexpr std::size_t kMaxColumns = 1998;

/// `item` counts a child table's rows from 1 within their subset, so (message_id, subset, item) names a row, and
/// `parent_item` is the parent row's `item`.
class Table {
 public:
  std::string name;   ///< lower-case letters, digits and underscores; at most 48
  std::string title;  ///< for people
  /// `point` also where the template has no position, so that the type depends on nothing but the name;
  /// `any` where rows may be outlines.
  GeometryType geometry = GeometryType::point;
  /// Whether rows have places and times of their own. If not, each has one that its parent row gives.
  bool own_place = false, own_time = false;
  std::optional<std::size_t> parent;  ///< in the Family; a parent comes before its children
  std::size_t depth = 0;              ///< how many ancestors it has
  std::size_t after_column = 0;       ///< where the group stands among its parent's columns

  /// Columns are only ever appended, so an index stays good.
  const std::vector<Column>& columns() const { return columns_; }
  std::optional<std::size_t> find(const std::string& column) const;

  /// The index of the column of this name, which is added if it is new. If the name stands for another type or
  /// unit already, the descriptor is appended to it. Throws DecodeError past kMaxColumns.
  std::size_t add(Column column);

  /// Adds `message`, `message_id`, `subset`, `time` and, by `depth`, `item` and `parent_item`.
  void add_fixed_columns();
  std::size_t fixed_column_count() const { return kItemColumn + std::min<std::size_t>(depth, 2); }

  /// The indexes of the columns as users see them: each quality column beside its element.
  std::vector<std::size_t> display_order() const;

 private:
  std::vector<Column> columns_;
  std::unordered_map<std::string, std::size_t> by_name_;
  std::unordered_set<std::string> aliases_;
};

/// The tables of one template. The first has a row for each subset. Tables are only ever appended.
struct Family {
  std::vector<Table> tables;
};

}  // namespace metcodes
