#include "sql/archive/upkeep/prune.h"

#include <algorithm>
#include <utility>

#include "codec/error.h"
#include "sql/archive/arrival.h"
#include "sql/archive/file_list.h"
#include "sql/archive/table_list.h"

namespace metcodes::sql {
namespace {

// A server has room for the locks of only so many tables.
constexpr std::size_t kTemplatesAtOnce = 50;

// It ends at the present: a limit in the future would turn away all that arrives until then.
void record_limit(Store& store, const std::string& table, Time before) {
  store.run(
      "INSERT INTO metcodes_pruned (table_name, kept_from) VALUES ($1, $2) ON CONFLICT (table_name) "
      "DO UPDATE SET kept_from = excluded.kept_from WHERE metcodes_pruned.kept_from < excluded.kept_from",
      table, Value::of_time(std::min(before, now())));
}

// A day is added, so that the messages that straddle the month's end don't keep its partitions from being dropped.
std::optional<Time> end_of_next_month(Store& store, Time from) {
  const Time first =
      store.find_time("SELECT min(last_time) FROM metcodes_messages WHERE last_time >= $1", Value::of_time(from));
  if (!in_calendar(first)) return std::nullopt;
  const CivilTime civil = to_civil(first);
  return add_months(to_time({civil.year, civil.month, 2}).value_or(first), 1);
}

// The end of the next step: the first time after `from` up to which there are enough messages for a transaction.
Time next_cut(Store& store, Time from, Time before) {
  constexpr std::uint64_t kMostMessages = 20'000;
  const std::uint64_t budget = store.limits().bytes_pruned_at_once;
  if (budget == 0) return std::min(before, end_of_next_month(store, from).value_or(before));
  std::uint64_t bytes = 0, messages = 0;
  Time cut = before;
  const auto take = [&](const Row& row) {
    if (bytes >= budget || messages == kMostMessages) return;
    bytes += row.integer(1);
    if (++messages == kMostMessages || bytes >= budget)
      cut = std::clamp(row.time(0), from, before - kMillisecond) + kMillisecond;
  };
  store.each(concat("SELECT last_time, length FROM metcodes_messages WHERE last_time >= $1 AND last_time < $2 "
                    "ORDER BY last_time LIMIT ",
                    kMostMessages),
             take, Value::of_time(from), Value::of_time(before));
  return cut;
}

void delete_messages(Store& store, const std::string& condition, std::span<const std::string> roots, Time before,
                     Pruned& pruned) {
  const std::string ids = "(SELECT message_id FROM metcodes_doomed)";
  store.execute(concat("CREATE TEMP TABLE metcodes_doomed AS SELECT message_id FROM metcodes_messages WHERE ",
                       condition, " AND table_name IN ", text_list(roots)));
  if (!store.is_file()) store.execute("CREATE INDEX ON metcodes_doomed (message_id); ANALYZE metcodes_doomed");
  for (const std::string& table : TableList(store).tables_of(roots)) {
    if (const std::int64_t rows = store.has(table) ? store.delete_features(table, ids, before) : 0; rows != 0)
      pruned.rows[table] += rows;
  }
  pruned.messages += store.run("DELETE FROM metcodes_messages WHERE message_id IN " + ids);
  store.execute("DROP TABLE metcodes_doomed");
}

}  // namespace

PruneLimits::PruneLimits(Store& store) {
  store.each("SELECT table_name, kept_from FROM metcodes_pruned",
             [&](const Row& row) { limits_.emplace(row.text(0), row.time(1)); });
}

bool PruneLimits::excludes(const std::string& table, Time last_time) const {
  return last_time != kNoTime && std::ranges::any_of(limits_, [&](const auto& limit) {
           return (limit.first.empty() || limit.first == table) && to_millisecond(last_time) < limit.second;
         });
}

Pruned prune(Store& store, Time before, std::vector<std::string> tables, const Warn& warn) {
  if (before > now()) warn("--before is in the future; what arrives from now on will still be loaded");
  store.keep_tables(Turn::alone);
  complete_indexes(store);
  Pruned pruned{.bytes_before = store.bytes()};
  std::string of_tables;
  // The limit comes first, so that no loader brings in what has been passed.
  write_alone(store, [&] {
    if (!tables.empty()) of_tables = " AND " + messages_of_tables(store, tables);
    for (const std::string& table : tables) record_limit(store, table, before);
    if (!tables.empty()) return;
    record_limit(store, "", before);
    pruned.rejected = store.run("DELETE FROM metcodes_rejected WHERE arrival_time < $1", Value::of_time(before));
  });

  for (Time from = to_time({1}).value_or(0); from < before;) {
    const Time cut = next_cut(store, from, before);
    const std::string condition =
        concat("last_time >= '", iso_time(from), "' AND last_time < '", iso_time(cut), "'", of_tables);
    // A rebuild may give a message another template meanwhile, so the list is made anew for each transaction.
    for (bool has_more = true; has_more;) {
      write_alone(store, [&] {
        const std::vector<std::string> roots = store.find_texts(
            concat("SELECT DISTINCT table_name FROM metcodes_messages WHERE ", condition, " LIMIT ", kTemplatesAtOnce));
        has_more = roots.size() == kTemplatesAtOnce;
        if (!roots.empty()) delete_messages(store, condition, roots, cut, pruned);
      });
    }
    from = cut;
  }
  forget_gone_files(store);
  try {
    store.give_back_space();
  } catch (const ArchiveError& error) {
    throw ArchiveError(concat("the messages are deleted, but their room was not given back: ", error.what()));
  }
  pruned.bytes_after = store.bytes();
  return pruned;
}

}  // namespace metcodes::sql
