// Tables in the layout of OPERA's BUFR software, which Meteo-France also uses for its radars: no header row, and cells
// between semicolons. Each `text` comes from plain_text.
//
//   localtabb_85_12.csv   0;21;216;Name;dBZ;1;-110;10
//   localtabd_85_12.csv   3;21;196;1;01;000
//                          ;  ;   ;0;31;001
#pragma once

#include <string>
#include <string_view>

#include "tables/definitions.h"

namespace metcodes::tables {

/// localtabb_*.csv
void read_opera_elements(const std::string& path, std::string_view text, Definitions& into);

/// localtabd_*.csv
void read_opera_sequences(const std::string& path, std::string_view text, Definitions& into);

/// bufrtabb_*.csv, a copy of WMO's table. An entry that can't be read is passed over, as in OPERA's software, and so
/// is left to the built-in table of the same version.
void read_opera_master_elements(const std::string& path, std::string_view text, Definitions& into);

/// bufrtabd_*.csv, likewise.
void read_opera_master_sequences(const std::string& path, std::string_view text, Definitions& into);

}  // namespace metcodes::tables
