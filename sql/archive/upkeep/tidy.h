#pragma once

#include "sql/archive/layer_choice.h"
#include "sql/archive/schema.h"

namespace metcodes::sql {

/// Clears up after a rebuild, in transactions of its own. It drops the tables that are empty and that a new load would
/// not make, and gives a column the name of an emptied rival. What a view of the user's needs stays, with a warning.
void tidy_tables(Store& store, const LayerChoice& layers, const Warn& warn);

/// Sets a table's count and extent from its rows, in a turn alone.
void recount(Store& store, const std::string& table);

}  // namespace metcodes::sql
