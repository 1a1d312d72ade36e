#include "sql/sqlite/row_feed.h"

#include <sqlite3.h>

#include <new>

#include "codec/error.h"

namespace metcodes::sql {
namespace {

// The feed is an eponymous virtual table: it belongs to the connection and leaves no trace in the file.
constexpr const char* kFeedName = "metcodes_row_feed";
constexpr int kFeedColumns = 2000;

struct FeedTable : sqlite3_vtab {
  RowSource** source = nullptr;
};

struct FeedCursor : sqlite3_vtab_cursor {
  RowSource* source = nullptr;
  bool at_end = true;
};

int connect(sqlite3* connection, void* source, int, const char* const*, sqlite3_vtab** table, char**) try {
  std::string declaration = "CREATE TABLE x(c0";
  for (int column = 1; column < kFeedColumns; ++column) declaration += ",c" + std::to_string(column);
  if (const int result = sqlite3_declare_vtab(connection, (declaration + ")").c_str()); result != SQLITE_OK)
    return result;
  *table = new FeedTable{{}, static_cast<RowSource**>(source)};
  return SQLITE_OK;
} catch (const std::bad_alloc&) {
  return SQLITE_NOMEM;
}

int advance(sqlite3_vtab_cursor* base) {
  auto* cursor = static_cast<FeedCursor*>(base);
  cursor->at_end = cursor->source == nullptr || !cursor->source->next();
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
          *cursor = new (std::nothrow) FeedCursor{{}, *static_cast<FeedTable*>(table)->source};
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
    .xColumn =
        [](sqlite3_vtab_cursor* cursor, sqlite3_context* context, int column) {
          static_cast<FeedCursor*>(cursor)->source->get(column, ValueSlot(context));
          return SQLITE_OK;
        },
    .xRowid = [](sqlite3_vtab_cursor*, sqlite3_int64*) { return SQLITE_ERROR; },
};

}  // namespace

void ValueSlot::set_integer(std::int64_t value) const { sqlite3_result_int64(context_, value); }
void ValueSlot::set_real(double value) const { sqlite3_result_double(context_, value); }
void ValueSlot::set_text(std::string_view value) const {
  sqlite3_result_text(context_, value.empty() ? "" : value.data(), static_cast<int>(value.size()), SQLITE_STATIC);
}
void ValueSlot::set_blob(Bytes value) const {
  sqlite3_result_blob64(context_, value.data(), value.size(), SQLITE_STATIC);
}

RowFeed::RowFeed(Database& database) : database_(database) {
  database.check(sqlite3_create_module(database.handle(), kFeedName, &kFeedModule, static_cast<void*>(&source_)));
}

Statement RowFeed::prepare(const std::string& table, std::span<const std::string> columns, OnConflict on_conflict) {
  std::string targets, sources;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].empty()) continue;
    targets += (targets.empty() ? "" : ",") + quote(columns[i]);
    sources += (sources.empty() ? "c" : ",c") + std::to_string(i);
  }
  // Neither kind of conflict needs the statement journal that the default, ABORT, would keep.
  return database_.prepare(concat("INSERT OR ", on_conflict == OnConflict::fail ? "FAIL" : "REPLACE", " INTO ",
                                  quote(table), "(", targets, ") SELECT ", sources, " FROM ", kFeedName));
}

void RowFeed::run(Statement& insert, RowSource& source) {
  source_ = &source;
  insert.run();
  source_ = nullptr;
}

}  // namespace metcodes::sql
