#include "sql/archive/upkeep/old_rows.h"

#include <algorithm>
#include <utility>

#include "codec/error.h"

namespace metcodes::sql {
namespace {

std::string numbered_rows(const std::string& table, const std::string& ids, const std::string& columns) {
  const char* subset = table == kGribTable ? "part" : "subset";
  return concat("(SELECT ", columns, ", message_id, ", subset, " AS metcodes_subset, row_number() OVER (PARTITION BY ",
                "message_id, ", subset, " ORDER BY fid) AS metcodes_row, count(*) OVER (PARTITION BY message_id, ",
                subset, ") AS metcodes_rows FROM ", quote(table), " WHERE message_id IN ", ids, ") numbered");
}

}  // namespace

std::vector<std::string> users_columns(Store& store, const std::string& table) {
  const std::vector<std::string> ours =
      store.find_texts("SELECT column_name FROM metcodes_columns WHERE table_name = $1", table);
  std::vector<std::string> theirs;
  for (const auto& [name, type] : store.columns(table))
    if (name != "fid" && name != "geom" && std::ranges::find(ours, name) == ours.end()) theirs.push_back(name);
  return theirs;
}

void OldRows::remove(std::span<const std::int64_t> message_ids, std::span<const std::string> tables) {
  const std::string ids = number_list(message_ids);
  for (const std::string& table : tables) {
    if (!store_.has(table)) continue;
    if (std::vector<std::string> columns = users_columns(store_, table); !columns.empty()) {
      const std::string temporary = concat("metcodes_kept_", kept_.size());
      store_.execute(
          concat("CREATE TEMP TABLE ", temporary, " AS SELECT * FROM ", numbered_rows(table, ids, name_list(columns))));
      kept_.push_back({table, ids, temporary, std::move(columns)});
    }
    store_.delete_features(table, ids);
  }
}

void OldRows::restore_users_values() {
  for (const Kept& kept : std::exchange(kept_, {})) {
    if (!store_.has(kept.table)) throw ArchiveError("table " + kept.table + " has gone");
    std::string changes, has_value;
    for (const std::string& column : kept.columns) {
      changes += concat(changes.empty() ? "" : ", ", quote(column), " = kept.", quote(column));
      has_value += concat(has_value.empty() ? " WHERE " : " OR ", quote(column), " NOTNULL");
    }
    const std::string matched =
        concat(kept.temporary, " JOIN ", numbered_rows(kept.table, kept.ids, "fid AS metcodes_fid"),
               " USING (message_id, metcodes_subset, metcodes_row, metcodes_rows)");
    store_.run(concat("UPDATE ", quote(kept.table), " AS t SET ", changes, " FROM (SELECT * FROM ", matched,
                      ") kept WHERE t.fid = metcodes_fid AND t.message_id = kept.message_id"));
    const auto count = [&](const std::string& rows) {
      return store_.find_integer(concat("SELECT count(*) FROM ", rows, has_value));
    };
    if (count(matched) != count(kept.temporary)) {
      throw ArchiveError(concat("table ", kept.table, " would get other rows, and lose what you have put in ",
                                name_list(kept.columns), "; copy that to a table of your own, set it to NULL here, ",
                                "and run the command again"));
    }
    store_.execute("DROP TABLE " + kept.temporary);
  }
}

}  // namespace metcodes::sql
