#include "sql/archive/originals.h"

#include <unordered_set>

#include "codec/error.h"
#include "sql/archive/table_list.h"

namespace metcodes::sql {
namespace {

constexpr std::size_t kFidsAtOnce = 1 << 20, kMessagesAtOnce = 2000;
constexpr std::int64_t kBytesAtOnce = 4 << 20;

// SQLite compares times as text, and PostgreSQL reads such a literal as a time.
std::string condition_of(Store& store, MessageFilter& filter) {
  std::string condition;
  if (filter.from != kNoTime || filter.to != kNoTime) {
    condition += " AND fid IN (SELECT fid FROM metcodes_messages WHERE last_time " +
                 (filter.from == kNoTime ? "NOTNULL" : ">= " + literal(iso_time(filter.from))) +
                 (filter.to == kNoTime ? "" : " AND first_time <= " + literal(iso_time(filter.to))) + ")";
  }
  if (!filter.tables.empty()) condition += " AND " + messages_of_tables(store, filter.tables);
  if (!filter.message_ids.empty()) condition += " AND message_id IN " + number_list(filter.message_ids);
  if (filter.last_fid) condition += concat(" AND fid <= ", *filter.last_fid);
  if (filter.has_carried_tables)
    condition += *filter.has_carried_tables ? " AND tables_id NOTNULL" : " AND tables_id ISNULL";
  if (filter.only_format_1) condition += " AND row_count ISNULL AND code != 'GRIB2'";
  return condition;
}

std::vector<StoredMessage> read_messages(Store& store, MessageList list, std::span<const std::int64_t> fids) {
  std::vector<StoredMessage> messages;
  store.each(concat("SELECT fid, hash, code, source, message, byte_offset, length, heading, tables_id, original, ",
                    list == MessageList::loaded ? "message_id FROM metcodes_messages" : "reason FROM metcodes_rejected",
                    " WHERE fid IN ", number_list(fids), " ORDER BY fid"),
             [&](const Row& row) {
               Frame frame;
               frame.code = code_named(row.text(2));
               frame.number = row.integer(4);
               frame.offset = row.integer(5);
               frame.length = row.integer(6);
               frame.heading = row.text(7);
               frame.bytes = row.blob(9);
               if (list == MessageList::rejected && row.is_null(4)) frame.damage = row.text(10);
               messages.push_back({Arrival(row.text(3), frame, hash_message(frame.code, frame.bytes)), row.integer(0),
                                   list == MessageList::loaded ? row.integer(10) : 0, row.text(1), !row.is_null(9)});
               messages.back().arrival.tables = row.optional_integer(8);
             });
  return messages;
}

}  // namespace

void each_message(Store& store, MessageList list, MessageFilter filter,
                  const std::function<void(StoredMessage)>& visit) {
  const std::string query =
      concat("SELECT fid, length FROM ", list == MessageList::loaded ? "metcodes_messages" : "metcodes_rejected",
             " WHERE fid > $1", condition_of(store, filter), " ORDER BY fid LIMIT ", kFidsAtOnce);
  for (std::int64_t after = filter.after_fid;;) {
    std::vector<std::int64_t> fids, lengths;
    const auto take = [&](const Row& row) {
      fids.push_back(row.integer(0));
      lengths.push_back(row.integer(1));
    };
    store.each(query, take, after);
    for (std::size_t first = 0, end = 0; first < fids.size(); first = end) {
      for (std::int64_t bytes = 0; end < fids.size() && end - first < kMessagesAtOnce && bytes < kBytesAtOnce; ++end)
        bytes += std::clamp<std::int64_t>(lengths[end], 0, kBytesAtOnce);
      for (StoredMessage& message : read_messages(store, list, std::span(fids).subspan(first, end - first)))
        visit(std::move(message));
    }
    if (fids.size() < kFidsAtOnce) return;
    after = fids.back();
  }
}

void record_carried_tables(Store& store, const Arrival& arrival, TablesId previous) {
  store.run(
      "INSERT INTO metcodes_carried_tables (tables_id, previous_id, hash, code, original) VALUES ($1, $2, $3, $4, $5) "
      "ON CONFLICT DO NOTHING",
      arrival.tables, previous, hash_text(arrival.hash), code_name(arrival.frame.code), arrival.frame.bytes);
}

std::vector<TablesLink> tables_between(Store& store, TablesId reached, TablesId wanted) {
  std::vector<TablesLink> links;
  std::unordered_set<std::int64_t> seen;
  while (wanted && wanted != reached) {
    const std::int64_t id = *wanted;
    if (!seen.insert(id).second) throw ArchiveError(concat("metcodes_carried_tables lacks the tables ", id));
    const auto take = [&](const Row& row) {
      wanted = row.optional_integer(0);
      links.push_back({id, wanted, row.text(1), code_named(row.text(2)), row.text(3)});
    };
    store.each("SELECT previous_id, hash, code, original FROM metcodes_carried_tables WHERE tables_id = $1", take, id);
  }
  std::reverse(links.begin(), links.end());
  return links;
}

}  // namespace metcodes::sql
