#include "sql/postgres/partitions.h"

#include "codec/error.h"

namespace metcodes::sql::postgres {
namespace {

constexpr std::int64_t kFewestRows = 1000;
constexpr const char* kSchemaName = "current_schema() || '_partitions'";

}  // namespace

Time month_of(Time time) {
  const CivilTime civil = to_civil(time);
  return to_time({civil.year, civil.month}).value_or(time);
}

void Partitions::create_schema() {
  const std::string name = store_.find_text(concat("SELECT ", kSchemaName)).value_or("");
  store_.attempt([&] { store_.execute("CREATE SCHEMA IF NOT EXISTS " + quote(name)); });
}

std::string Partitions::name_for(const std::string& table, const std::string& suffix) {
  const auto schema = store_.find_text(concat("SELECT nspname FROM pg_namespace WHERE nspname = ", kSchemaName,
                                              " AND has_schema_privilege(oid, 'CREATE')"));
  return (schema ? quote(*schema) + "." : "") + quote(table + "__" + suffix);
}

void Partitions::create_default(const std::string& table) {
  store_.execute(concat("CREATE TABLE ", name_for(table, "other"), " PARTITION OF ", quote(table), " DEFAULT"));
  tables_.erase(table);
}

std::vector<Partition> Partitions::list(const std::string& table) {
  std::vector<Partition> partitions;
  const auto take = [&](const Row& row) { partitions.push_back({row.text(0), row.time(1), row.integer(2) != 0}); };
  store_.each(
      "SELECT c.oid::regclass::text, to_timestamp(substring(relname FROM '__([0-9]{4}_[0-9]{2})$'), 'YYYY_MM'), "
      "c.oid = partdefid FROM pg_inherits JOIN pg_class c ON c.oid = inhrelid "
      "JOIN pg_partitioned_table ON partrelid = inhparent WHERE inhparent = to_regclass($1) ORDER BY 1",
      take, quote(table));
  if (partitions.empty()) partitions.push_back({quote(table)});
  return partitions;
}

Partitions::Known& Partitions::known(const std::string& table) {
  if (const auto found = tables_.find(table); found != tables_.end()) return found->second;
  Known known;
  for (const Partition& partition : list(table)) {
    known.months.insert(partition.month);
    if (partition.is_default) known.default_name = partition.name;
  }
  if (!known.default_name.empty()) {
    store_.each(
        "SELECT date_trunc('month', time), count(*) FROM " + known.default_name + " WHERE time NOTNULL GROUP BY 1",
        [&](const Row& row) { known.waiting[row.time(0)] = row.integer(1); });
  }
  return tables_[table] = std::move(known);
}

void Partitions::prepare(const std::string& table, const std::map<Time, std::int64_t>& rows) {
  Known& state = known(table);
  for (const auto& [month, count] : rows) {
    if (state.default_name.empty() || state.months.contains(month) || (state.waiting[month] += count) < kFewestRows)
      continue;
    store_.need_alone();
    // It needs the table to itself, or a query would look for rows where they no longer are. That is not worth a wait
    // behind a long query: a later load tries again.
    store_.attempt([&, start = month] { split_off(table, state.default_name, start); });
    state.months.insert(month);
  }
}

void Partitions::split_off(const std::string& table, const std::string& default_name, Time month) {
  const std::string from = iso_time(month), to = iso_time(add_months(month, 1).value_or(month));
  const std::string name = name_for(table, from.substr(0, 4) + "_" + from.substr(5, 2));
  const std::string columns = name_list(store_.find_texts(
      "SELECT attname FROM pg_attribute WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped "
      "AND attgenerated = ''",
      quote(table)));
  const std::string patience = store_.find_text("SHOW lock_timeout").value_or("0");
  store_.execute(concat("SET LOCAL lock_timeout = 500; LOCK ONLY ", quote(table), "; LOCK ", default_name,
                        "; CREATE TABLE ", name, " (LIKE ", quote(table),
                        " INCLUDING DEFAULTS INCLUDING CONSTRAINTS INCLUDING GENERATED); ",
                        "WITH moved AS (DELETE FROM ", default_name, " WHERE time >= '", from, "' AND time < '", to,
                        "' RETURNING *) INSERT INTO ", name, " (", columns, ") SELECT ", columns, " FROM moved; ",
                        "ALTER TABLE ", quote(table), " ATTACH PARTITION ", name, " FOR VALUES FROM ('", from,
                        "') TO ('", to, "'); SET LOCAL lock_timeout = ", literal(patience)));
}

}  // namespace metcodes::sql::postgres
