#pragma once

#include <memory>

#include "sql/archive/store.h"

namespace metcodes::sql::sqlite {

/// Throws ArchiveError, and leaves the file as it is, unless it is an archive of a format that we know.
std::unique_ptr<Store> open_archive_file(const std::string& path, const OpenSettings& settings);

}  // namespace metcodes::sql::sqlite
