#include "sql/archive/rejections.h"

#include "tables/text.h"

namespace metcodes::sql {

bool reject(Store& store, const Arrival& arrival, const std::string& reason) {
  const Frame& frame = arrival.frame;
  const std::string hash = hash_text(arrival.hash), text = tables::as_utf8(reason);
  if (store.run("UPDATE metcodes_rejected SET reason = $2, tables_id = coalesce($3, tables_id) WHERE hash = $1", hash,
                text, arrival.tables) != 0)
    return false;
  // A loader with more tables may just have read it.
  if (store.finds("SELECT 1 FROM metcodes_messages WHERE message_id = $1 AND hash = $2", arrival.hash.id(), hash))
    return true;
  store.run(
      "INSERT INTO metcodes_rejected (hash, code, reason, source, message, byte_offset, length, heading, tables_id, "
      "arrival_time, original) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)",
      hash, code_name(frame.code), text, arrival.source, frame.number == 0 ? Value() : Value(frame.number),
      frame.offset, frame.length, unless_empty(frame.heading), arrival.tables, Value::of_time(now()),
      frame.bytes.size() <= store.limits().original_bytes ? Value(frame.bytes) : Value());
  return true;
}

bool is_rejected(Store& store, MessageHash hash) {
  return store.finds("SELECT 1 FROM metcodes_rejected WHERE hash = $1", hash_text(hash));
}

void forgive(Store& store, std::span<const MessageHash> hashes) {
  if (hashes.empty() || !store.finds("SELECT 1 FROM metcodes_rejected")) return;
  std::vector<std::string> texts;
  for (const MessageHash hash : hashes) texts.push_back(hash_text(hash));
  store.run("DELETE FROM metcodes_rejected WHERE hash IN " + text_list(texts));
}

void forgive_start(Store& store, const Arrival& arrival) {
  if (arrival.frame.bytes.size() > store.limits().original_bytes) return;
  store.run(
      "DELETE FROM metcodes_rejected WHERE byte_offset = $1 AND message ISNULL AND length(original) < length($2) "
      "AND original = substr($2, 1, length(original))",
      arrival.frame.offset, arrival.frame.bytes);
  if (!is_aviation(arrival.frame.code) || !arrival.frame.damage.empty()) return;
  // A report that is rejected has no date line, and gets its "=" and line end all the same.
  const std::string_view text = as_text(arrival.frame.bytes);
  store.run(
      "DELETE FROM metcodes_rejected WHERE byte_offset = $1 AND message ISNULL AND code IN ($3, $4) "
      "AND substr(original, 1, abs(length(original) - 2)) = substr($2, 1, abs(length(original) - 2))",
      arrival.frame.offset, as_bytes(text.substr(text.rfind('\n', text.size() - 2) + 1)), code_name(Code::metar),
      code_name(Code::taf));
}

bool CutMessages::may_have_start_of(const Frame& frame) {
  if (!starts_) {
    auto& starts = starts_.emplace();
    store_.each(
        "SELECT DISTINCT byte_offset, substr(original, 1, 32) FROM metcodes_rejected WHERE message ISNULL AND original "
        "NOTNULL",
        [&](const Row& row) { starts.emplace(row.integer(0), row.text(1)); });
  }
  const auto [first, last] = starts_->equal_range(frame.offset);
  if (is_aviation(frame.code)) return first != last;
  return std::any_of(first, last, [&](const auto& start) { return as_text(frame.bytes).starts_with(start.second); });
}

}  // namespace metcodes::sql
