#pragma once

#include "sql/archive/table_list.h"
#include "sql/archive/upkeep/check.h"

namespace metcodes::sql {

/// Compares the rows of these tables with the count and checksum of each message, and with each table's own count.
void check_rows(Store& store, std::span<const TableEntry> tables, Damage& damage);

}  // namespace metcodes::sql
