#include "sql/archive/message_store.h"

#include <limits>

#include "codec/error.h"

namespace metcodes::sql {
namespace {

constexpr const char* kRelease = METCODES_VERSION;

Value figure(std::int64_t value) { return value < 0 ? Value() : Value(value); }

}  // namespace

bool MessageStore::has(MessageHash hash) {
  static const std::string query = "SELECT hash FROM metcodes_messages WHERE message_id = $1";
  return store_.find_text(query, hash.id()) == hash_text(hash);
}

void MessageStore::look_up(std::span<const std::int64_t> ids) {
  known_.clear();
  if (!ids.empty()) read(ids);
}

void MessageStore::read(std::span<const std::int64_t> ids) {
  for (const std::int64_t id : ids) known_[id];
  store_.each(
      "SELECT message_id, hash, table_name, length(original), row_count FROM metcodes_messages WHERE message_id IN " +
          number_list(ids),
      [&](const Row& row) {
        known_[row.integer(0)] = Known{row.text(1), row.text(2), !row.is_null(3), !row.is_null(4)};
      });
}

const MessageStore::Known* MessageStore::known(std::int64_t id) {
  if (!known_.contains(id)) read({&id, 1});
  const std::optional<Known>& found = known_[id];
  return found ? &*found : nullptr;
}

std::int64_t MessageStore::place(MessageHash hash) {
  for (std::int64_t id = hash.id();; id = id == std::numeric_limits<std::int64_t>::max() ? 0 : id + 1)
    if (const Known* found = known(id); found == nullptr || found->hash == hash_text(hash)) return id;
}

void MessageStore::add(std::span<const MessageRecord> records) {
  static const std::vector<std::string> columns{"message_id",
                                                "hash",
                                                "code",
                                                "table_name",
                                                "time",
                                                "first_time",
                                                "last_time",
                                                "subsets",
                                                "edition",
                                                "centre",
                                                "subcentre",
                                                "category",
                                                "subcategory",
                                                "local_subcategory",
                                                "master_version",
                                                "local_version",
                                                "update_sequence",
                                                "source",
                                                "message",
                                                "byte_offset",
                                                "length",
                                                "heading",
                                                "tables_id",
                                                "arrival_time",
                                                "decoded_by",
                                                "row_count",
                                                "row_checksum",
                                                "original"};
  if (records.empty()) return;
  const Value arrival_time = Value::of_time(now());
  ValueRows rows;
  rows.reserve(records.size() * columns.size());
  for (const MessageRecord& record : records) {
    const Arrival& arrival = *record.arrival;
    const Frame& frame = arrival.frame;
    const Header& header = *record.header;
    rows.add({record.id,
              rows.keep(hash_text(arrival.hash)),
              code_name(frame.code),
              record.table,
              Value::of_time(header.time),
              Value::of_time(record.times.first),
              Value::of_time(record.times.last),
              figure(header.subsets),
              figure(header.edition),
              figure(header.centre),
              figure(header.subcentre),
              figure(header.category),
              figure(header.subcategory),
              figure(header.local_subcategory),
              figure(header.master_version),
              figure(header.local_version),
              figure(header.update_sequence),
              arrival.source,
              frame.number,
              frame.offset,
              frame.length,
              unless_empty(frame.heading),
              arrival.tables,
              arrival_time,
              kRelease,
              record.rows.rows,
              record.rows.checksum,
              record.keeps_original ? Value(frame.bytes) : Value()});
  }
  store_.add_messages(columns, rows);
}

void MessageStore::renew(const MessageRecord& record) {
  const Header& header = *record.header;
  store_.run(
      "UPDATE metcodes_messages SET table_name = $2, time = $3, first_time = $4, last_time = $5, subsets = $6, "
      "edition = $7, centre = $8, subcentre = $9, category = $10, subcategory = $11, local_subcategory = $12, "
      "master_version = $13, local_version = $14, update_sequence = $15, decoded_by = $16, row_count = $17, "
      "row_checksum = $18 WHERE message_id = $1",
      record.id, record.table, Value::of_time(header.time), Value::of_time(record.times.first),
      Value::of_time(record.times.last), figure(header.subsets), figure(header.edition), figure(header.centre),
      figure(header.subcentre), figure(header.category), figure(header.subcategory), figure(header.local_subcategory),
      figure(header.master_version), figure(header.local_version), figure(header.update_sequence), kRelease,
      record.rows.rows, record.rows.checksum);
}

void MessageStore::widen_times(std::int64_t id, TimeSpan times) {
  if (times.first == kNoTime) return;
  store_.run("UPDATE metcodes_messages SET first_time = $2 WHERE message_id = $1 AND coalesce(first_time > $2, TRUE)",
             id, Value::of_time(times.first));
  store_.run("UPDATE metcodes_messages SET last_time = $2 WHERE message_id = $1 AND coalesce(last_time < $2, TRUE)", id,
             Value::of_time(times.last));
}

void MessageStore::restore(std::optional<std::int64_t> id, const Arrival& arrival) {
  store_.need_alone();
  const std::string hash = hash_text(arrival.hash);
  if (id)
    store_.run("UPDATE metcodes_messages SET hash = $2, code = $3, original = $4 WHERE message_id = $1", *id, hash,
               code_name(arrival.frame.code), arrival.frame.bytes);
  for (const char* list : {"metcodes_carried_tables", "metcodes_rejected"})
    store_.run(concat("UPDATE ", list, " SET original = $2 WHERE hash = $1"), hash, arrival.frame.bytes);
}

std::optional<std::int64_t> MessageStore::number_of(std::int64_t id) {
  return store_.find_integer("SELECT message FROM metcodes_messages WHERE message_id = $1", id);
}

std::int64_t MessageStore::last_fid() {
  return store_.find_integer("SELECT max(fid) FROM metcodes_messages").value_or(0);
}

}  // namespace metcodes::sql
