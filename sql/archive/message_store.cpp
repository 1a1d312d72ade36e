#include "sql/archive/message_store.h"

#include <algorithm>
#include <limits>
#include <unordered_set>

#include "codec/error.h"
#include "tables/text.h"

namespace metcodes::sql {
namespace {

std::optional<std::int64_t> figure(std::int64_t value) { return value < 0 ? std::nullopt : std::optional(value); }
std::optional<std::uint64_t> number_of(const Frame& frame) {
  return frame.number == 0 ? std::nullopt : std::optional(frame.number);
}

}  // namespace

Arrival::Arrival(std::string path, const Frame& found, MessageHash its_hash)
    : source(std::move(path)), frame(found), original(found.bytes.begin(), found.bytes.end()), hash(its_hash) {
  frame.bytes = original;
}

std::string hash_text(MessageHash hash) {
  std::string text;
  text.reserve(32);
  for (const std::uint64_t half : {hash.high, hash.low})
    for (int shift = 60; shift >= 0; shift -= 4) text += "0123456789abcdef"[half >> shift & 15];
  return text;
}

std::optional<std::string> time_text(Time time) {
  return time == kNoTime ? std::nullopt : std::optional(iso_time(time));
}

Code code_named(std::string_view name) {
  for (const Code code : {Code::bufr, Code::crex, Code::grib1, Code::grib2})
    if (code_name(code) == name) return code;
  throw ArchiveError(concat("it lists a message of the unknown code '", name, "'"));
}

std::int64_t next_tables_id(TablesId previous, MessageHash hash) {
  return hash_message(Code::bufr, as_bytes(concat(previous.value_or(-1), " ", hash_text(hash)))).id();
}

MessageStore::Place MessageStore::find(MessageHash hash) {
  Statement& query = database_.statement("SELECT hash FROM metcodes_messages WHERE message_id = ?");
  for (std::int64_t id = hash.id();; id = id == std::numeric_limits<std::int64_t>::max() ? 0 : id + 1) {
    const auto found = query.find_text(id);
    if (!found || *found == hash_text(hash)) return {id, found.has_value()};
  }
}

bool MessageStore::can_keep(std::uint64_t length) const {
  constexpr std::uint64_t kRoomForTheRest = 1 << 20;
  return length + kRoomForTheRest < database_.longest_row();
}

void MessageStore::add(std::int64_t id, const Arrival& arrival, const Header& header, const std::string& table,
                       TimeSpan times, bool keep_original) {
  const Frame& frame = arrival.frame;
  if (times.first == kNoTime) times.add(header.time);
  database_
      .statement(
          "INSERT INTO metcodes_messages (message_id, hash, code, table_name, time, first_time, last_time, subsets, "
          "edition, centre, subcentre, category, subcategory, local_subcategory, master_version, local_version, "
          "update_sequence, source, message, byte_offset, length, heading, tables_id, original) "
          "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")
      .run(id, hash_text(arrival.hash), code_name(frame.code), table, time_text(header.time), time_text(times.first),
           time_text(times.last), figure(header.subsets), header.edition, figure(header.centre),
           figure(header.subcentre), figure(header.category), figure(header.subcategory),
           figure(header.local_subcategory), figure(header.master_version), figure(header.local_version),
           figure(header.update_sequence), arrival.source, frame.number, frame.offset, frame.length,
           unless_empty(frame.heading), arrival.tables, keep_original ? std::optional(frame.bytes) : std::nullopt);
}

void MessageStore::reject(const Arrival& arrival, const std::string& reason) {
  const Frame& frame = arrival.frame;
  database_
      .statement(
          "INSERT INTO metcodes_rejected (hash, code, reason, source, message, byte_offset, length, heading, "
          "tables_id, original) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (hash) DO UPDATE "
          "SET reason = excluded.reason, tables_id = ifnull(excluded.tables_id, tables_id)")
      .run(hash_text(arrival.hash), code_name(frame.code), tables::as_utf8(reason), arrival.source, number_of(frame),
           frame.offset, frame.length, unless_empty(frame.heading), arrival.tables,
           can_keep(frame.length) ? std::optional(frame.bytes) : std::nullopt);
}

bool MessageStore::has_rejected() {
  return database_.statement("SELECT 1 FROM metcodes_rejected LIMIT 1").find_integer().has_value();
}

void MessageStore::forgive(MessageHash hash) {
  database_.statement("DELETE FROM metcodes_rejected WHERE hash = ?").run(hash_text(hash));
}

std::set<std::uint64_t> MessageStore::damage_in(const std::string& source) {
  Statement& rows =
      database_.statement("SELECT byte_offset FROM metcodes_rejected WHERE source = ? AND message ISNULL");
  std::set<std::uint64_t> offsets;
  rows.each([&] { offsets.insert(rows.integer(0)); }, source);
  return offsets;
}

void MessageStore::forgive_start(const Arrival& arrival) {
  if (!can_keep(arrival.frame.length)) return;
  database_
      .statement(
          "DELETE FROM metcodes_rejected WHERE source = ?1 AND byte_offset = ?2 AND message ISNULL "
          "AND length < length(?3) AND original = substr(?3, 1, length)")
      .run(arrival.source, arrival.frame.offset, arrival.frame.bytes);
}

void MessageStore::each_rejected(const std::function<void(Arrival)>& visit) {
  Statement next = database_.prepare(
      "SELECT fid, code, reason, source, message, byte_offset, length, heading, tables_id, original "
      "FROM metcodes_rejected WHERE fid > ? AND original NOTNULL ORDER BY fid LIMIT 1");
  for (std::int64_t fid = 0;;) {
    std::optional<Arrival> arrival;
    next.each(
        [&] {
          fid = next.integer(0);
          Frame frame;
          frame.code = code_named(next.text(1));
          frame.damage = next.is_null(4) ? next.text(2) : "";
          frame.number = next.integer(4);
          frame.offset = next.integer(5);
          frame.length = next.integer(6);
          frame.heading = next.text(7);
          frame.bytes = next.blob(9);
          arrival.emplace(next.text(3), frame, hash_message(frame.code, frame.bytes));
          arrival->tables = next.optional_integer(8);
        },
        fid);
    if (!arrival) return;
    visit(std::move(*arrival));
  }
}

void MessageStore::add_tables(const Arrival& arrival, TablesId previous) {
  database_
      .statement(
          "INSERT OR IGNORE INTO metcodes_carried_tables (tables_id, previous_id, hash, code, original) "
          "VALUES (?, ?, ?, ?, ?)")
      .run(arrival.tables, previous, hash_text(arrival.hash), code_name(arrival.frame.code), arrival.frame.bytes);
}

std::vector<TablesLink> MessageStore::tables_between(TablesId reached, TablesId wanted) {
  Statement& query =
      database_.statement("SELECT previous_id, hash, code, original FROM metcodes_carried_tables WHERE tables_id = ?");
  std::vector<TablesLink> links;
  std::unordered_set<std::int64_t> seen;
  while (wanted && wanted != reached) {
    const std::int64_t id = *wanted;
    if (!seen.insert(id).second) throw ArchiveError(concat("metcodes_carried_tables lacks the tables ", id));
    query.each(
        [&] {
          wanted = query.optional_integer(0);
          links.push_back({id, wanted, query.text(1), code_named(query.text(2)), query.text(3)});
        },
        id);
  }
  std::reverse(links.begin(), links.end());
  return links;
}

}  // namespace metcodes::sql
