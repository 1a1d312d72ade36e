#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "sql/sqlite/database.h"

namespace metcodes::sql {

inline constexpr int kFormatVersion = 1;
inline constexpr std::chrono::seconds kDefaultPatience{3600};

enum class Access {
  read,
  write,
  create  ///< write, and make the archive if the file is missing or empty
};

/// Throws ArchiveError, and leaves the file as it is, unless it is an archive of a format that we know.
std::unique_ptr<Database> open_archive(const std::string& path, Access access,
                                       std::chrono::seconds patience = kDefaultPatience);

/// Moves what it can of the write-ahead log into the file. Closing would do so too, but it locks readers out meanwhile.
void fold_log(Database& database);

}  // namespace metcodes::sql
