// The commands, once their arguments are parsed. Each returns the exit status, or throws.
#pragma once

#include <string>
#include <vector>

#include "sql/archive/archive.h"
#include "sql/archive/export.h"

namespace metcodes::sql {

enum ExitStatus : int { kSuccess = 0, kFailure = 1, kUsage = 2, kSomeRejected = 3 };

struct Arguments {
  std::string archive;
  std::vector<std::string> inputs, table_folders;
  bool json = false, quiet = false, strict = false, no_originals = false, rejected = false;
  unsigned threads = 1;
  unsigned wait_seconds = kDefaultPatience.count();
  Selection selection;
};

ExitStatus run_load(const Arguments& arguments);
ExitStatus run_retry(const Arguments& arguments);
ExitStatus run_info(const Arguments& arguments);
ExitStatus run_export(const Arguments& arguments);

/// The text of an error, with the archive's path if it is about the archive.
std::string explain(const std::exception& error, const Arguments& arguments);

}  // namespace metcodes::sql
