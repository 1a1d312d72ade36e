// Moves the write-ahead log into the file, safely in any release of SQLite.
//
// Before 3.51.3, a checkpoint that starts just as another connection resets the log can record new frames as copied,
// and their commit is then lost: the "WAL-reset bug" of sqlite.org/wal.html. Only a writer resets the log. So SQLite's
// own checkpoints are turned off, and ours run while a second connection holds the write lock. (A FULL checkpoint takes
// that lock too, but goes on without it if it is busy.) The checkpoint at closing runs only on the last connection.
#pragma once

#include "sql/sqlite/connection.h"

namespace metcodes::sql::sqlite {

class WriteAheadLog {
 public:
  /// Puts the database into that mode, in which readers and the writer don't block each other.
  WriteAheadLog(Connection& connection, std::string path);
  WriteAheadLog(const WriteAheadLog&) = delete;
  WriteAheadLog& operator=(const WriteAheadLog&) = delete;

  /// Folds the log. Closing would do so too, but it locks readers out meanwhile.
  ~WriteAheadLog();

  /// To be called after each commit.
  void fold_if_long();

  /// So that the file alone holds all, should it be moved.
  void fold_if_used();

  /// Throws if the file has been renamed or deleted: its log keeps the old name, and no other program would find it.
  void check_place() const;

 private:
  bool has_moved() const noexcept;
  void fold() noexcept;

  Connection& connection_;
  std::string path_;
  std::optional<Connection> guard_;
  int pages_ = 0;
};

}  // namespace metcodes::sql::sqlite
