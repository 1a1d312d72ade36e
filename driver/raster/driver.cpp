#include "driver/raster/driver.h"

#include <gdal_priv.h>

#include "driver/guard.h"
#include "driver/raster/claim.h"
#include "driver/raster/dataset.h"
#include "driver/raster/options.h"

namespace metcodes::driver {
namespace {

int identify(GDALOpenInfo* info) {
  return guarded(info->pszFilename, FALSE, [&] { return claims(*info) ? TRUE : FALSE; });
}

GDALDataset* open(GDALOpenInfo* info) {
  return guarded<GDALDataset*>(info->pszFilename, nullptr,
                               [&] { return claims(*info) ? RasterDataset::open(*info).release() : nullptr; });
}

}  // namespace

void register_grib2_driver() {
  if (GDALGetDriverByName(kRasterDriverName) != nullptr) return;
  auto driver = std::make_unique<GDALDriver>();
  driver->SetDescription(kRasterDriverName);
  driver->SetMetadataItem(GDAL_DMD_LONGNAME, "WMO GRIB edition 2 (metcodes)");
  driver->SetMetadataItem(GDAL_DMD_EXTENSIONS, "grib2 grb2 grib grb");
  driver->SetMetadataItem(GDAL_DMD_CONNECTION_PREFIX, "GRIB2:");
  driver->SetMetadataItem(GDAL_DMD_OPENOPTIONLIST, kRasterOptionList);
  driver->SetMetadataItem(GDAL_DMD_SUBDATASETS, "YES");
  driver->SetMetadataItem(GDAL_DCAP_RASTER, "YES");
  driver->SetMetadataItem(GDAL_DCAP_VIRTUALIO, "YES");
  driver->pfnIdentify = identify;
  driver->pfnOpen = open;
  GetGDALDriverManager()->RegisterDriver(driver.release());
}

}  // namespace metcodes::driver
