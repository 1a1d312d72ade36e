// Names from WMO's common code tables. Each is empty for a figure that the table does not list.
#pragma once

#include <string_view>

namespace metcodes::tables {

std::string_view centre_name(int centre);            ///< C-11
std::string_view satellite_name(int satellite);      ///< C-5
std::string_view instrument_name(int instrument);    ///< C-8
std::string_view satellite_series_name(int series);  ///< code table 0 02 020
std::string_view data_category_name(int category);   ///< BUFR Table A

/// C-13
std::string_view data_subcategory_name(int category, int subcategory);

}  // namespace metcodes::tables
