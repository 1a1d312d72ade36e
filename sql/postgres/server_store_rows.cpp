// ServerStore's rows, which go in by binary COPY.
#include <algorithm>
#include <utility>

#include "codec/error.h"
#include "sql/postgres/server_store.h"

namespace metcodes::sql::postgres {

std::vector<ServerStore::Field> ServerStore::fields_of(const std::string& table, std::span<const std::string> names) {
  auto found = narrow_columns_.find(table);
  if (found == narrow_columns_.end()) {
    std::set<std::string> narrow;
    for (const ColumnDefinition& column : columns(table))
      if (column.type == "MEDIUMINT") narrow.insert(column.name);
    found = narrow_columns_.emplace(table, std::move(narrow)).first;
  }
  std::vector<Field> fields;
  for (std::size_t i = 0; i < names.size(); ++i)
    if (!names[i].empty()) fields.push_back({i, found->second.contains(names[i])});
  return fields;
}

void ServerStore::add_to_list(const std::string& table, std::span<const std::string> columns, RowSource& rows) {
  const std::vector<Field> fields = fields_of(table, columns);
  for (buffer_.clear(); rows.next();) {
    buffer_.put(static_cast<std::int16_t>(fields.size()));
    for (const Field& field : fields) buffer_.put_field(rows.get(field.index), field.narrow);
  }
  connection_.copy(table, name_list(columns), std::array{buffer_.bytes()});
}

// They go in by `message_id`, and their `fid` keeps the order of loading.
void ServerStore::add_messages(std::span<const std::string> columns, RowSource& rows) {
  struct Encoded {
    std::int64_t id;
    std::size_t start, size, number;
  };
  const std::vector<Field> fields = fields_of("metcodes_messages", columns);
  std::vector<Encoded> messages;
  for (buffer_.clear(); rows.next();) {
    const std::size_t start = buffer_.size();
    buffer_.put(static_cast<std::int16_t>(fields.size() + 1));
    for (const Field& field : fields) buffer_.put_field(rows.get(field.index), field.narrow);
    messages.push_back({rows.get(0).integer, start, buffer_.size() - start, messages.size()});
  }
  Buffer fids;
  each(
      "SELECT nextval(s) FROM CAST(pg_get_serial_sequence('metcodes_messages', 'fid') AS regclass) s, "
      "generate_series(1, $1)",
      [&](const Row& row) { fids.put_field(row.integer(0), false); }, messages.size());
  const std::size_t fid_size = fids.size() / std::max<std::size_t>(messages.size(), 1);
  std::ranges::sort(messages, {}, &Encoded::id);
  std::vector<std::string_view> pieces;
  for (const Encoded& message : messages) {
    pieces.push_back(buffer_.bytes().substr(message.start, message.size));
    pieces.push_back(fids.bytes().substr(message.number * fid_size, fid_size));
  }
  connection_.copy("metcodes_messages", name_list(columns) + ",fid", pieces);
}

void ServerStore::add_features(const std::string& table, std::span<const std::string> columns, RowSource& rows) {
  const std::vector<Field> fields = fields_of(table, columns);
  const std::size_t time_column = std::ranges::find(columns, "time") - columns.begin();
  std::map<Time, std::int64_t> months;
  Time last_time = kNoTime;
  std::int64_t* last_month = nullptr;
  Change& change = changes_[table];
  for (buffer_.clear(); rows.next(); ++change.rows) {
    buffer_.put(static_cast<std::int16_t>(fields.size()));
    for (const Field& field : fields) {
      const Value value = rows.get(field.index);
      buffer_.put_field(value, field.narrow);
      if (value.kind == Value::Kind::geometry) {
        widen(change.extent, box_of_wkb(value.bytes));
      } else if (value.kind == Value::Kind::time && field.index == time_column) {
        if (last_month == nullptr || value.integer != last_time) last_month = &months[month_of(value.integer)];
        last_time = value.integer;
        ++*last_month;
      }
    }
  }
  partitions_.prepare(table, months);
  connection_.copy(table, name_list(columns), std::array{buffer_.bytes()});
}

std::int64_t ServerStore::delete_features(const std::string& table, const std::string& ids, Time before) {
  need_alone();
  std::int64_t deleted = 0;
  std::vector<Partition> partitions(1, Partition{quote(table)});
  if (before != kNoTime) partitions = partitions_.list(table);
  for (const Partition& partition : partitions) {
    if (partition.month != kNoTime && partition.month >= before) continue;
    const std::string rows = " FROM " + partition.name + " WHERE message_id IN " + ids;
    const auto count_of = [&](const std::string& from) { return find_integer("SELECT count(*)" + from).value_or(0); };
    if (const std::int64_t all = partition.month == kNoTime ? -1 : count_of(" FROM " + partition.name);
        all >= 0 && all == count_of(rows)) {
      deleted += all;
      run_later("DROP TABLE " + partition.name);  // it locks readers out of the whole table
      partitions_.forget();
    } else if (const std::int64_t count = run("DELETE" + rows); count != 0) {
      deleted += count;
      thinned_.insert(partition.name);
    }
  }
  if (deleted != 0) changes_[table].rows -= deleted;
  return deleted;
}

Contents ServerStore::contents(const std::string& table) {
  Contents contents;
  if (!has("metcodes_contents")) return {.rows = find_integer("SELECT count(*) FROM " + quote(table)).value_or(0)};
  const auto take = [&](const Row& row) {
    contents = {row.text(0), row.integer(1)};
    if (!row.is_null(2)) contents.extent = Box{row.real(2), row.real(3), row.real(4), row.real(5)};
  };
  each("SELECT description, feature_count, min_x, max_x, min_y, max_y FROM metcodes_contents WHERE table_name = $1",
       take, table);
  return contents;
}

void ServerStore::set_contents(const std::string& table, std::int64_t rows, const std::optional<Box>& extent) {
  need_alone();
  const auto edge = [&](double Box::*member) { return extent ? Value((*extent).*member) : Value(); };
  changes_.erase(table);
  run("UPDATE metcodes_contents SET feature_count = $2, min_x = $3, max_x = $4, min_y = $5, max_y = $6 "
      "WHERE table_name = $1",
      table, rows, edge(&Box::min_x), edge(&Box::max_x), edge(&Box::min_y), edge(&Box::max_y));
}

// VACUUM lets new rows take the room of deleted ones. A relation that is mostly empty is written anew, which is
// quick but locks its readers out; that is not worth a wait.
void ServerStore::give_back_space() {
  thinned_.insert("metcodes_messages");
  for (const std::string& name : std::exchange(thinned_, {})) {
    const auto size = find_integer("SELECT pg_table_size(to_regclass($1))", name);
    if (!size) continue;
    const std::string bytes =
        name == "metcodes_messages" ? "400 + coalesce(length(original), 0)" : "pg_column_size(t.*)";
    const std::int64_t used = find_integer(concat("SELECT sum(", bytes, ")::bigint FROM ", name, " t")).value_or(0);
    execute(concat("VACUUM (SKIP_LOCKED", 2 * used < *size ? ", FULL) " : ") ", name));
  }
}

}  // namespace metcodes::sql::postgres
