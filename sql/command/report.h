// What the commands print on standard output, for people or as JSON.
#pragma once

#include "sql/archive/inventory.h"
#include "sql/load/archive_writer.h"

namespace metcodes::sql {

struct LoadSummary {
  Tally tally;
  std::uint64_t files = 0, skipped_files = 0, bytes = 0;
  std::vector<std::string> errors;
  double seconds = 0;
};

void print_summary(const LoadSummary& summary, bool json);
void print_inventory(const std::string& archive, const Inventory& inventory, bool json);

}  // namespace metcodes::sql
