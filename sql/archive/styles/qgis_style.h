// The default styles that QGIS finds in the archive. Each names the fields and hands `time` to the temporal controller.
#pragma once

#include "sql/archive/store.h"

namespace metcodes::sql {

/// The style of a table, for the columns that metcodes_columns has for it now.
std::string make_style(Store& store, const std::string& table);

/// Stores the style of a new table as its default, unless it has one.
void add_style(Store& store, const std::string& table);

/// Renews a style that is still `previous`, and so leaves alone one that a user has saved.
void renew_style(Store& store, const std::string& table, const std::string& previous);

/// Deletes the style of a table that is to go, unless a user has saved it.
void remove_style(Store& store, const std::string& table);

}  // namespace metcodes::sql
