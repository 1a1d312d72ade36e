#include "sql/archive/upkeep/check_rows.h"

#include <algorithm>
#include <limits>
#include <unordered_map>

#include "codec/error.h"
#include "sql/archive/row_checksum.h"
#include "sql/archive/schema.h"
#include "sql/archive/upkeep/old_rows.h"

namespace metcodes::sql {
namespace {

// Bounds the memory. Ids are hashes, so equal ranges of them hold about equal numbers of messages.
constexpr std::int64_t kMessagesInAPass = 1'000'000;

struct Found {
  RowSum sum;
  std::int64_t first_table_rows = 0;
};

using FoundRows = std::unordered_map<std::int64_t, Found>;

std::uint64_t checksum_at(const Row& row, int column, Value::Kind kind) {
  switch (kind) {
    case Value::Kind::integer:
      return checksum_of(row.integer(column));
    case Value::Kind::real:
      return checksum_of(row.real(column));
    case Value::Kind::time:
      return checksum_of(Value::of_time(row.time(column)));
    case Value::Kind::geometry:
      return checksum_of(row.wkb(column));
    default:
      return checksum_of(row.blob(column));
  }
}

Value::Kind kind_of(const ColumnDefinition& column) {
  using enum Value::Kind;
  if (column.name == "geom") return geometry;
  if (column.type == "MEDIUMINT" || column.type == "INTEGER") return integer;
  return column.type == "REAL" ? real : column.type == "DATETIME" ? time : text;
}

// Returns the number of rows.
std::int64_t sum_table(Store& store, const TableEntry& entry, const std::string& range, FoundRows& found) {
  const std::vector<std::string> theirs = users_columns(store, entry.name);
  std::vector<std::string> names{"message_id"};
  std::vector<Value::Kind> kinds{Value::Kind::null};
  for (const ColumnDefinition& column : store.columns(entry.name)) {
    const bool is_left_out =
        column.name == "fid" || column.name == "message_id" || (column.name == "raster" && entry.name == kGribTable);
    if (is_left_out || std::ranges::find(theirs, column.name) != theirs.end()) continue;
    names.push_back(column.name);
    kinds.push_back(kind_of(column));
  }
  const bool is_first_table = entry.parent.empty() && !is_standard_table(entry.name);
  std::int64_t rows = 0;
  store.each("SELECT " + name_list(names) + " FROM " + quote(entry.name) + range, [&](const Row& row) {
    std::uint64_t values = 0;
    for (int column = 1; column < std::ssize(kinds); ++column)
      if (!row.is_null(column)) values += checksum_at(row, column, kinds[column]);
    Found& message = found[row.integer(0)];
    message.sum.add_row(values);
    message.first_table_rows += is_first_table ? 1 : 0;
    ++rows;
  });
  return rows;
}

void compare_messages(Store& store, const std::string& range, FoundRows& found, Damage& damage) {
  const auto compare = [&](const Row& row) {
    const std::int64_t id = row.integer(0);
    const auto node = found.extract(id);
    const Found rows = node ? node.mapped() : Found();
    std::string fault;
    if (row.is_null(5)) {
      ++damage.without_checksum;
      if (row.is_null(4) ? rows.first_table_rows == 0 : rows.first_table_rows != row.integer(4))
        fault = concat("its first table has ", rows.first_table_rows, " rows for it, which is not the number loaded");
    } else if (rows.sum.rows != row.integer(5)) {
      fault = concat("it has ", rows.sum.rows, " rows, and ", row.integer(5), " were loaded");
    } else if (rows.sum.checksum != static_cast<std::uint64_t>(row.integer(6))) {
      fault = "a value in its rows is not the one loaded";
    }
    if (fault.empty()) return;
    damage.wrong_rows.insert(id);
    damage.add(
        concat("message ", id, " of table ", row.text(1), " (", row.text(2), ", byte ", row.integer(3), "): ", fault));
  };
  store.each(concat("SELECT message_id, table_name, source, byte_offset, subsets, ",
                    format_of(store) == 1 ? "NULL, NULL" : "row_count, row_checksum", " FROM metcodes_messages", range),
             compare);
  for (const auto& [id, rows] : found) {
    damage.unlisted.insert(id);
    damage.add(concat("message ", id, ": it has ", rows.sum.rows, " rows, and is not in metcodes_messages"));
  }
}

}  // namespace

void check_rows(Store& store, std::span<const TableEntry> tables, Damage& damage) {
  damage.messages = store.find_integer("SELECT count(*) FROM metcodes_messages").value_or(0);
  const std::int64_t passes = damage.messages / kMessagesInAPass + 1;
  const std::int64_t width = std::numeric_limits<std::int64_t>::max() / passes;
  std::vector<std::int64_t> rows(tables.size());
  std::set<std::string> unreadable;
  for (std::int64_t pass = 0; pass < passes; ++pass) {
    std::string range = " WHERE TRUE";
    if (pass > 0) range += concat(" AND message_id >= ", pass * width);
    if (pass + 1 < passes) range += concat(" AND message_id < ", (pass + 1) * width);
    FoundRows found;
    for (std::size_t i = 0; i < tables.size(); ++i) {
      const std::string problem = store.attempt_reading([&] { rows[i] += sum_table(store, tables[i], range, found); });
      if (!problem.empty() && unreadable.insert(tables[i].name).second)
        damage.add(concat("table ", tables[i].name, " can't be read: ", problem));
    }
    compare_messages(store, range, found, damage);
  }
  for (std::size_t i = 0; i < tables.size(); ++i) {
    const std::string& table = tables[i].name;
    damage.rows += rows[i];
    if (unreadable.contains(table)) continue;
    if (const std::int64_t listed = store.contents(table).rows; listed != rows[i]) {
      damage.counts.insert(table);
      damage.add(concat("table ", table, ": it has ", rows[i], " rows, and is listed with ", listed));
    }
  }
}

}  // namespace metcodes::sql
