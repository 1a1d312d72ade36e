// The commands, once their arguments are parsed. Each returns the exit status, or throws.
#pragma once

#include <string>
#include <vector>

#include "sql/archive/layer_choice.h"
#include "sql/archive/originals.h"

namespace metcodes::sql {

enum ExitStatus : int { kSuccess = 0, kFailure = 1, kUsage = 2, kSomeRejected = 3 };

struct Arguments {
  std::string archive;
  std::vector<std::string> inputs, table_folders;
  bool json = false, quiet = false, strict = false, no_originals = false, rejected = false;
  bool changed_only = false, watch = false, repair = false;
  unsigned threads = 1;
  unsigned wait_seconds = kDefaultPatience.count();
  std::optional<LayerChoice> layers;
  MessageFilter selection;
  std::optional<std::string> stations;  ///< a path; empty to forget the archive's list
  Time before = kNoTime, month = kNoTime;
};

ExitStatus run_load(const Arguments& arguments);
ExitStatus run_retry(const Arguments& arguments);
ExitStatus run_rebuild(const Arguments& arguments);
ExitStatus run_check(const Arguments& arguments);
ExitStatus run_prune(const Arguments& arguments);
ExitStatus run_info(const Arguments& arguments);
ExitStatus run_export(const Arguments& arguments);

/// The text of an error, with the archive's name if it is about the archive.
std::string explain(const std::exception& error, const Arguments& arguments);

}  // namespace metcodes::sql
