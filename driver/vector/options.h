#pragma once

#include <cpl_port.h>

#include "codec/observations/layouts/survey.h"

namespace metcodes::driver {

extern const char* const kOpenOptionList;

struct OpenOptions {
  ReadSettings settings;
  std::unique_ptr<Layout> layout;     ///< null for STANDARD, which every dataset has
  bool lists_every_template = false;  ///< the layout is RELATIONAL, which any readable file can have
};

/// From the open options and GDAL's configuration. Throws for a value that means nothing, or tables that can't be read.
OpenOptions read_options(Code code, CSLConstList options);

}  // namespace metcodes::driver
