#pragma once

#include <cpl_error.h>

namespace metcodes::driver {

/// While it lives, GDAL's errors on this thread are not shown, and afterwards they are forgotten.
class Quietly {
  CPLErrorStateBackuper state_;
  CPLErrorHandlerPusher handler_{CPLQuietErrorHandler};
};

}  // namespace metcodes::driver
