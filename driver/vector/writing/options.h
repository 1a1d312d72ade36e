// The creation options of the BUFR driver.
#pragma once

#include <cpl_port.h>

#include "codec/observations/writing/bufr_writer.h"

namespace metcodes::driver {

extern const char* const kBufrCreationOptionList;

/// From the options and GDAL's configuration. Throws for a value that means nothing, or tables that can't be read.
writing::WriteSettings read_write_settings(CSLConstList options);

}  // namespace metcodes::driver
