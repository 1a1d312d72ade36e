#include "sql/archive/export.h"

#include "codec/error.h"
#include "sql/archive/message_store.h"

namespace metcodes::sql {
namespace {

// `condition` has the parameters ?1 and ?2, which are the times.
Exported write_rows(Database& database, const std::string& table, const std::string& condition,
                    const Selection& selection, const ByteSink& write) {
  MessageStore store(database);
  Exported exported;
  TablesId tables_written;
  for (const char* has_tables : {"ISNULL", "NOTNULL"}) {
    Statement rows = database.prepare(concat("SELECT hash, code, tables_id, original, ?1, ?2 FROM ", table,
                                             " WHERE tables_id ", has_tables, condition, " ORDER BY fid"));
    const auto write_row = [&] {
      const std::string hash = rows.text(0);
      if (rows.is_null(3)) {
        ++exported.without_original;
      } else if (hash_text(hash_message(code_named(rows.text(1)), rows.blob(3))) != hash) {
        ++exported.damaged;
      } else {
        const TablesId tables = rows.optional_integer(2);
        const std::vector<TablesLink> links = store.tables_between(tables_written, tables);
        for (const TablesLink& link : links) write(as_bytes(link.original));
        tables_written = tables;
        if (links.empty() || links.back().hash != hash) write(rows.blob(3));
        ++exported.messages;
      }
    };
    rows.each(write_row, time_text(selection.from), time_text(selection.to));
  }
  return exported;
}

// Messages are listed under their template's first table.
std::int64_t first_table_of(Database& database, const std::string& table) {
  const auto fid =
      database
          .statement(
              "WITH RECURSIVE line AS (SELECT fid, parent FROM metcodes_tables WHERE table_name = ? "
              "UNION SELECT t.fid, t.parent FROM metcodes_tables t JOIN line ON t.table_name = line.parent) "
              "SELECT fid FROM line WHERE parent ISNULL")
          .find_integer(table);
  if (!fid) throw ArchiveError("it has no table '" + table + "'; metcodes info lists its tables");
  return *fid;
}

std::string number_list(const std::vector<std::int64_t>& numbers) {
  std::string list;
  for (const std::int64_t number : numbers) list += (list.empty() ? "(" : ",") + std::to_string(number);
  return list + ")";
}

}  // namespace

Exported export_messages(Database& database, const Selection& selection, const ByteSink& write) {
  database.execute("BEGIN");
  std::string condition;
  if (selection.from != kNoTime || selection.to != kNoTime) {
    condition +=
        " AND fid IN (SELECT fid FROM metcodes_messages "
        "WHERE last_time >= ifnull(?1, '') AND first_time <= ifnull(?2, first_time))";
  }
  if (!selection.tables.empty()) {
    std::vector<std::int64_t> fids;
    fids.reserve(selection.tables.size());
    for (const std::string& table : selection.tables) fids.push_back(first_table_of(database, table));
    condition += " AND table_name IN (SELECT table_name FROM metcodes_tables WHERE fid IN " + number_list(fids) + ")";
  }
  for (const std::int64_t id : selection.message_ids) {
    if (!database.statement("SELECT 1 FROM metcodes_messages WHERE message_id = ?").find_integer(id))
      throw ArchiveError(concat("it has no message with the message_id ", id));
  }
  if (!selection.message_ids.empty()) condition += " AND message_id IN " + number_list(selection.message_ids);
  const Exported exported = write_rows(database, "metcodes_messages", condition, selection, write);
  database.execute("COMMIT");
  return exported;
}

Exported export_rejected(Database& database, const ByteSink& write) {
  database.execute("BEGIN");
  const Exported exported = write_rows(database, "metcodes_rejected", "", {}, write);
  database.execute("COMMIT");
  return exported;
}

}  // namespace metcodes::sql
