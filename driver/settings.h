// What GDAL's configuration options say to all three drivers.
#pragma once

#include "codec/limits.h"

namespace metcodes::driver {

Limits configured_limits();

/// GDAL_NUM_THREADS, a number or ALL_CPUS; 1 when it is not set.
unsigned configured_threads();

}  // namespace metcodes::driver
