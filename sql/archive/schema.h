#pragma once

#include "sql/sqlite/database.h"

namespace metcodes::sql {

/// Creates the tables that every archive has. docs/archive.md describes them.
void create_schema(Database& database);

}  // namespace metcodes::sql
