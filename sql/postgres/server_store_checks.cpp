// What ServerStore can find and mend in its indexes.
#include "codec/error.h"
#include "sql/postgres/server_store.h"

namespace metcodes::sql::postgres {
namespace {

// Those of the archive's tables and of their partitions.
constexpr const char* kIndexes = R"sql(
  FROM pg_index JOIN pg_class i ON i.oid = indexrelid JOIN pg_am a ON a.oid = i.relam
  JOIN pg_class t ON t.oid = coalesce(pg_partition_root(indrelid), indrelid)
  WHERE t.relnamespace = to_regnamespace(quote_ident(current_schema()))
    AND (t.relname LIKE 'metcodes\_%' OR t.relname IN (SELECT table_name FROM metcodes_tables)) AND i.relkind = 'i')sql";

}  // namespace

// The server can compare an index with its table only through the extension amcheck.
std::vector<std::string> ServerStore::check_structure() {
  std::vector<std::string> faults = find_texts(
      concat("SELECT 'the index ' || indexrelid::regclass || ' is not valid'", kIndexes, " AND NOT indisvalid"));
  if (!finds("SELECT 1 WHERE has_function_privilege(to_regprocedure('bt_index_check(regclass, bool)'), 'EXECUTE')"))
    return faults;
  for (const std::string& index :
       find_texts(concat("SELECT indexrelid::regclass::text", kIndexes, " AND indisvalid AND amname = 'btree'"))) {
    std::string problem = attempt_reading([&] { run("SELECT bt_index_check($1::text::regclass, true)", index); });
    if (!problem.empty()) faults.push_back(std::move(problem));
  }
  return faults;
}

void ServerStore::mend_structure() {
  for (const std::string& index : find_texts(concat("SELECT indexrelid::regclass::text", kIndexes)))
    execute("REINDEX INDEX " + index);
}

// Counts the rows that the index finds in the whole plane.
std::string ServerStore::check_spatial_index(const std::string& table) {
  const std::string count = "SELECT count(*) FROM " + quote(table);
  const std::int64_t placed = find_integer(count + " WHERE NOT ST_IsEmpty(geom)").value_or(0);
  execute("SET LOCAL enable_seqscan = off");
  const std::int64_t found =
      find_integer(count + " WHERE geom && ST_MakeEnvelope(-1e9, -1e9, 1e9, 1e9, 4326)").value_or(0);
  execute("SET LOCAL enable_seqscan = on");
  return found == placed ? "" : concat("it has ", found, " entries for ", placed, " rows");
}

}  // namespace metcodes::sql::postgres
