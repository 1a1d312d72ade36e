// Decodes the archive's originals anew. Each commit records how far it has come, so that it can be killed and resumed.
#pragma once

#include "sql/load/loader.h"

namespace metcodes::sql {

struct Rebuilt {
  std::uint64_t without_original = 0;  ///< they keep their rows
  std::uint64_t failed_before = 0;     ///< in the run that this one has resumed
  bool was_resumed = false;
};

/// Replaces the rows of every message, tries the rejected ones again, and tidies the tables. It resumes a run that had
/// the same `purpose`: a word that changes with the release, the tables and the layers.
Rebuilt rebuild(Store& store, Loader& loader, const LoadSettings& settings, const std::string& purpose);

/// Gives the messages of format 1 their rows in the standard tables, unless that has been done.
Rebuilt finish_upgrade(Store& store, Loader& loader, const Warn& warn);

}  // namespace metcodes::sql
