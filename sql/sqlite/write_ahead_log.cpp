#include "sql/sqlite/write_ahead_log.h"

#include <sqlite3.h>

namespace metcodes::sql::sqlite {

WriteAheadLog::WriteAheadLog(Connection& connection, std::string path)
    : connection_(connection), path_(std::move(path)) {
  for (int attempts = 0;; ++attempts) {
    try {
      connection.execute("PRAGMA journal_mode = WAL");
      break;
    } catch (const Error& error) {
      // When two processes make this change at once, one is turned away without a wait.
      if (!error.is_busy() || !connection.wait_for_lock(attempts)) throw;
    }
  }
  // FULL, because a script may delete its input once we have succeeded.
  connection.execute("PRAGMA synchronous = FULL");
  // A long read makes the log grow, and it would keep its size for as long as QGIS has the archive open.
  connection.execute("PRAGMA journal_size_limit = 536870912");
  const auto on_commit = [](void* pages, sqlite3*, const char*, int count) {
    *static_cast<int*>(pages) = count;
    return SQLITE_OK;
  };
  sqlite3_wal_hook(connection.handle(), on_commit, &pages_);  // in the place of the hook that makes checkpoints
}

WriteAheadLog::~WriteAheadLog() {
  if (has_moved() && connection_.in_transaction())
    sqlite3_exec(connection_.handle(), "ROLLBACK", nullptr, nullptr, nullptr);
  fold_if_used();
  sqlite3_wal_hook(connection_.handle(), nullptr, nullptr);
}

void WriteAheadLog::fold_if_long() {
  constexpr int kLong = 1000;  // as in SQLite
  if (pages_ >= kLong) fold();
}

void WriteAheadLog::fold_if_used() {
  if (pages_ > 0 && !connection_.in_transaction()) fold();
}

bool WriteAheadLog::has_moved() const noexcept {
  int moved = 0;
  sqlite3_file_control(connection_.handle(), "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved != 0;
}

void WriteAheadLog::check_place() const {
  if (has_moved()) throw ArchiveError("it was moved or deleted while in use; stop its loaders before that");
}

// A failure loses nothing: the log stays, and is part of the archive. If another writer has the lock, it will fold.
void WriteAheadLog::fold() noexcept {
  if (has_moved()) {  // no guard can be opened, and this is the last chance to save the commits
    if (sqlite3_wal_checkpoint_v2(connection_.handle(), "main", SQLITE_CHECKPOINT_TRUNCATE, nullptr, nullptr) ==
        SQLITE_OK)
      pages_ = 0;
    return;
  }
  try {
    if (!guard_) guard_.emplace(path_, Connection::Mode::existing, std::chrono::seconds(0));
    guard_->execute("BEGIN IMMEDIATE");
    sqlite3_wal_checkpoint_v2(connection_.handle(), "main", SQLITE_CHECKPOINT_PASSIVE, nullptr, nullptr);
    guard_->execute("ROLLBACK");
    pages_ = 0;
  } catch (const std::exception&) {
    guard_.reset();
  }
}

}  // namespace metcodes::sql::sqlite
