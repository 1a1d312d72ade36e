#include "sql/sqlite/schema_writer.h"

namespace metcodes::sql::sqlite {
namespace {

// Moving a row out and back costs about as much as reading it this many times.
constexpr int kCreatedBetweenMoves = 100;

}  // namespace

void SchemaWriter::create(const std::string& sql) {
  if (++created_ % kCreatedBetweenMoves == 0) set_aside();
  connection_.execute(sql);
}

void SchemaWriter::change(const std::string& sql) {
  restore();
  connection_.execute(sql);
}

void SchemaWriter::set_aside() {
  connection_.each("SELECT type, name, tbl_name, rootpage, sql FROM sqlite_master ORDER BY rowid", [&](const Row& row) {
    aside_.push_back({row.text(0), row.text(1), row.text(2), row.integer(3), row.text(4)});
  });
  connection_.execute("PRAGMA writable_schema = ON; DELETE FROM sqlite_master WHERE 1; PRAGMA writable_schema = OFF");
}

// The order matters: a table must come before its indexes and triggers.
void SchemaWriter::restore() {
  if (!aside_.empty()) {
    set_aside();
    connection_.execute("PRAGMA writable_schema = ON");
    for (const Entry& entry : aside_) {
      connection_.run("INSERT INTO sqlite_master VALUES ($1, $2, $3, $4, $5)", entry.type, entry.name, entry.table,
                      entry.root_page, unless_empty(entry.sql));
    }
    connection_.execute("PRAGMA writable_schema = OFF");
  }
  forget();
}

void SchemaWriter::forget() {
  aside_.clear();
  created_ = 0;
}

}  // namespace metcodes::sql::sqlite
