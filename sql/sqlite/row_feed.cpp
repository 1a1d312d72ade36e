#include "sql/sqlite/row_feed.h"

#include <sqlite3.h>

#include <new>
#include <utility>

#include "codec/error.h"
#include "sql/sqlite/geometry_blob.h"

namespace metcodes::sql::sqlite {

struct RowFeed::Running {
  struct TimeText {
    Time time = kNoTime;
    std::array<char, kIsoTimeLength> text{};
  };

  RowSource& rows;
  std::vector<PlacedRow>* placed;
  std::vector<TimeText> times;  // the last of each column
  std::string geometry;
  std::int64_t row = 0;
};

namespace {

using Running = RowFeed::Running;

// The feed is an eponymous virtual table: it belongs to the connection and leaves no trace in the file.
constexpr const char* kFeedName = "metcodes_row_feed";
constexpr int kFeedColumns = 2000;

struct FeedTable : sqlite3_vtab {
  Running** running = nullptr;
};

struct FeedCursor : sqlite3_vtab_cursor {
  Running* running = nullptr;
  bool at_end = true;
};

int connect(sqlite3* connection, void* running, int, const char* const*, sqlite3_vtab** table, char**) try {
  std::string declaration = "CREATE TABLE x(c0";
  for (int column = 1; column < kFeedColumns; ++column) declaration += ",c" + std::to_string(column);
  if (const int result = sqlite3_declare_vtab(connection, (declaration + ")").c_str()); result != SQLITE_OK)
    return result;
  *table = new FeedTable{{}, static_cast<Running**>(running)};
  return SQLITE_OK;
} catch (const std::bad_alloc&) {
  return SQLITE_NOMEM;
}

int advance(sqlite3_vtab_cursor* base) {
  auto* cursor = static_cast<FeedCursor*>(base);
  cursor->at_end = !cursor->running->rows.next();
  ++cursor->running->row;
  return SQLITE_OK;
}

int give_geometry(Running& running, std::string_view wkb, sqlite3_context* context) try {
  const std::optional<Box> box = box_of_wkb(wkb);
  if (!box) return SQLITE_OK;
  if (running.placed != nullptr) running.placed->push_back({running.row, *box});
  write_geometry_blob(wkb, *box, running.geometry);
  sqlite3_result_blob64(context, running.geometry.data(), running.geometry.size(), SQLITE_STATIC);
  return SQLITE_OK;
} catch (const std::bad_alloc&) {
  return SQLITE_NOMEM;
}

int give(Running& running, std::size_t column, sqlite3_context* context) {
  const Value value = running.rows.get(column);
  const char* bytes = value.bytes.empty() ? "" : value.bytes.data();
  switch (value.kind) {
    case Value::Kind::null:
      break;
    case Value::Kind::integer:
      sqlite3_result_int64(context, value.integer);
      break;
    case Value::Kind::real:
      sqlite3_result_double(context, value.real);
      break;
    case Value::Kind::text:
      sqlite3_result_text(context, bytes, static_cast<int>(value.bytes.size()), SQLITE_STATIC);
      break;
    case Value::Kind::blob:
      sqlite3_result_blob64(context, bytes, value.bytes.size(), SQLITE_STATIC);
      break;
    case Value::Kind::time: {
      Running::TimeText& last = running.times[column];
      if (std::exchange(last.time, value.integer) != value.integer) write_iso_time(value.integer, last.text.data());
      sqlite3_result_text(context, last.text.data(), kIsoTimeLength, SQLITE_STATIC);
      break;
    }
    case Value::Kind::geometry:
      return give_geometry(running, value.bytes, context);
  }
  return SQLITE_OK;
}

constexpr sqlite3_module kFeedModule{
    .xConnect = connect,
    .xBestIndex = [](sqlite3_vtab*, sqlite3_index_info*) { return SQLITE_OK; },
    .xDisconnect =
        [](sqlite3_vtab* table) {
          delete static_cast<FeedTable*>(table);
          return SQLITE_OK;
        },
    .xOpen =
        [](sqlite3_vtab* table, sqlite3_vtab_cursor** cursor) {
          *cursor = new (std::nothrow) FeedCursor{{}, *static_cast<FeedTable*>(table)->running};
          return *cursor != nullptr ? SQLITE_OK : SQLITE_NOMEM;
        },
    .xClose =
        [](sqlite3_vtab_cursor* cursor) {
          delete static_cast<FeedCursor*>(cursor);
          return SQLITE_OK;
        },
    .xFilter = [](sqlite3_vtab_cursor* cursor, int, const char*, int, sqlite3_value**) { return advance(cursor); },
    .xNext = advance,
    .xEof = [](sqlite3_vtab_cursor* cursor) { return static_cast<int>(static_cast<FeedCursor*>(cursor)->at_end); },
    .xColumn = [](sqlite3_vtab_cursor* cursor, sqlite3_context* context,
                  int column) { return give(*static_cast<FeedCursor*>(cursor)->running, column, context); },
    .xRowid = [](sqlite3_vtab_cursor*, sqlite3_int64*) { return SQLITE_ERROR; },
};

}  // namespace

RowFeed::RowFeed(Connection& connection) : connection_(connection) {
  connection.check(sqlite3_create_module(connection.handle(), kFeedName, &kFeedModule, static_cast<void*>(&running_)));
}

std::int64_t RowFeed::insert(const std::string& table, std::span<const std::string> columns, RowSource& rows,
                             OnConflict on_conflict, std::vector<PlacedRow>* placed) {
  // Neither kind of conflict needs the statement journal that the default, ABORT, would keep.
  std::string sql = concat("INSERT OR ", on_conflict == OnConflict::fail ? "FAIL" : "REPLACE", " INTO ", quote(table),
                           "(", name_list(columns), ") SELECT ");
  for (std::size_t i = 0; i < columns.size(); ++i)
    if (!columns[i].empty()) sql.append("c").append(std::to_string(i)).append(",");
  sql.back() = ' ';
  Running running{rows, placed, std::vector<Running::TimeText>(columns.size())};
  running_ = &running;
  return connection_.run(sql.append("FROM ").append(kFeedName));
}

}  // namespace metcodes::sql::sqlite
