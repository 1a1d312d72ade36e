// The default style that QGIS finds in the archive: it names the fields and hands `time` to the temporal controller.
#pragma once

#include <string>

#include "sql/sqlite/database.h"

namespace metcodes::sql {

/// The style of a table, for the columns that gpkg_data_columns has for it now.
std::string make_style(Database& database, const std::string& table);

/// Stores the style of a new table as its default, unless it has one.
void add_style(Database& database, const std::string& table);

/// Renews a style that is still `previous`, and so leaves alone one that a user has saved.
void renew_style(Database& database, const std::string& table, const std::string& previous);

}  // namespace metcodes::sql
