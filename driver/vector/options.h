#pragma once

#include <cpl_port.h>

#include "codec/observations/layouts/contents.h"

namespace metcodes::driver {

extern const char* const kOpenOptionList;
extern const char* const kReportOptionList;

struct OpenOptions {
  ReadSettings settings;
  std::unique_ptr<Layout> layout;     ///< null for STANDARD, which every dataset has
  bool lists_every_template = false;  ///< the layout is RELATIONAL, which any readable file can have
  /// The same only for two openings that would read a file alike. Empty if that can't be told.
  std::optional<std::string> signature;
  std::vector<std::string> for_reports;  ///< those that also apply to METARs and TAFs among the messages
};

/// Those of the option TABLES and of METCODES_TABLES; null if there are none. Throws if they can't be read.
std::shared_ptr<const tables::UserTables> user_tables(CSLConstList options);

/// From the open options and GDAL's configuration. Throws for a value that means nothing, or tables that can't be read.
OpenOptions read_options(Code code, CSLConstList options);

/// The same for the METAR driver, whose `layout` is always null.
OpenOptions read_report_options(const std::string& path, CSLConstList options);

}  // namespace metcodes::driver
