// What the commands print on standard output, for people or as JSON.
#pragma once

#include "sql/archive/inventory.h"
#include "sql/archive/upkeep/check.h"
#include "sql/archive/upkeep/prune.h"
#include "sql/load/rebuild.h"

namespace metcodes::sql {

struct LoadSummary {
  Tally tally;
  std::uint64_t files = 0, skipped_files = 0, unchanged_files = 0, bytes = 0;
  std::vector<std::string> errors;
  double seconds = 0;
  std::map<std::string, std::uint64_t> rows_of_upgrade;  ///< they belong to no message that was loaded now
};

struct CheckSummary {
  std::string archive;
  Damage damage;
  std::optional<Damage> before_repair;
  std::vector<std::string> errors;
};

void print_summary(const LoadSummary& summary, bool json);
void print_rebuilt(const LoadSummary& summary, const Rebuilt& rebuilt, bool json);
void print_pruned(const Pruned& pruned, double seconds, bool json);
void print_check(const CheckSummary& summary, bool json, bool quiet);
void print_inventory(const std::string& archive, const Inventory& inventory, bool json);

}  // namespace metcodes::sql
