#include <gdal_priv.h>

extern "C" __attribute__((visibility("default"))) void GDALRegister_metcodes() {
  if (!GDAL_CHECK_VERSION("metcodes")) return;
}
