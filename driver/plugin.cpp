#include <gdal_priv.h>

#include "driver/raster/claim.h"
#include "driver/raster/driver.h"
#include "driver/vector/driver.h"

extern "C" __attribute__((visibility("default"))) void GDALRegister_metcodes() {
  if (!GDAL_CHECK_VERSION("metcodes")) return;
  const int first = GDALGetDriverCount();
  metcodes::driver::register_grib2_driver();
  metcodes::driver::register_observation_drivers();
  metcodes::driver::go_ahead_of_grib_driver(first);
}
