#include "driver/settings.h"

#include <cpl_conv.h>
#include <cpl_multiproc.h>

#include <algorithm>
#include <cstdlib>

namespace metcodes::driver {

Limits configured_limits() {
  return Limits::from_settings([](const char* name) { return CPLGetConfigOption(name, nullptr); });
}

unsigned configured_threads() {
  constexpr long kMostThreads = 128;
  const char* setting = CPLGetConfigOption("GDAL_NUM_THREADS", "1");
  const long count = EQUAL(setting, "ALL_CPUS") ? CPLGetNumCPUs() : std::strtol(setting, nullptr, 10);
  return static_cast<unsigned>(std::clamp(count, 1L, kMostThreads));
}

}  // namespace metcodes::driver
