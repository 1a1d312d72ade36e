#include "driver/raster/driver.h"

#include <gdal_priv.h>

#include "codec/grib2/dataset_name.h"
#include "driver/gdal_compat.h"
#include "driver/guard.h"
#include "driver/raster/claim.h"
#include "driver/raster/open.h"
#include "driver/raster/options.h"
#include "driver/raster/writing/create_copy.h"
#include "driver/raster/writing/options.h"

namespace metcodes::driver {
namespace {

int identify(GDALOpenInfo* info) {
  return guarded(info->pszFilename, FALSE, [&] {
    std::shared_ptr<VsiSource> source;
    return claim_raster(*info, source) == RasterClaim::no ? FALSE : TRUE;
  });
}

GDALDataset* open(GDALOpenInfo* info) {
  return guarded<GDALDataset*>(grib2::without_password(info->pszFilename), nullptr, [&]() -> GDALDataset* {
    std::shared_ptr<VsiSource> source;
    const RasterClaim claim = claim_raster(*info, source);
    if (claim == RasterClaim::no) return nullptr;
    auto dataset = open_rasters(*info, std::move(source));
    if (claim == RasterClaim::for_want_of_grib)
      warn(info->pszFilename,
           "GDAL's GRIB driver is not loaded, so the GRIB2 driver reads this model file. Its results differ: "
           "temperatures stay in kelvin unless GRIB_NORMALIZE_UNITS=YES. To get the GRIB driver, install it (in conda, "
           "libgdal-grib) and keep its folder in GDAL_DRIVER_PATH; to choose GRIB2, set GRIB2_CLAIM=ALL");
    return dataset.release();
  });
}

// The options' type differs between GDAL releases.
template <typename Options>
GDALDataset* copy(const char* path, GDALDataset* source, int /*strict*/, Options options, GDALProgressFunc progress,
                  void* progress_data) {
  return guarded<GDALDataset*>(path, nullptr,
                               [&] { return create_copy(path, *source, options, progress, progress_data).release(); });
}

// Without -of, GDAL's programs choose the first writer that lists the output's extension, and we come before the GRIB
// driver. So while that is loaded, which may be after us, its extensions are left to it.
class Driver final : public GDALDriver {
 public:
  const char* GetMetadataItem(const char* name, const char* domain) override {
    const bool is_for_extensions =
        name != nullptr && EQUAL(name, GDAL_DMD_EXTENSIONS) && (domain == nullptr || *domain == '\0');
    if (is_for_extensions && GetGDALDriverManager()->GetDriverByName("GRIB") != nullptr) return "grib";
    return GDALDriver::GetMetadataItem(name, domain);
  }
};

#if METCODES_HAS_SUBDATASET_INFO
// With this, VRT files and QGIS projects can hold a subdataset by a relative path.
class SubdatasetInfo final : public GDALSubdatasetInfo {
 public:
  SubdatasetInfo(const std::string& name, std::string path) : GDALSubdatasetInfo(name), path_(std::move(path)) {}

 private:
  void parseFileName() override {
    const std::size_t start = grib2::kNamePrefix.size();
    const std::size_t length = path_.size() + (m_fileName[start] == '"' ? 2 : 0);
    m_driverPrefixComponent = m_fileName.substr(0, start - 1);
    m_pathComponent = m_fileName.substr(start, length);
    m_subdatasetComponent = m_fileName.substr(std::min(start + length + 1, m_fileName.size()));
  }

  std::string path_;
};

GDALSubdatasetInfo* subdataset_info(const char* name) {
  try {
    if (!has_raster_prefix(name)) return nullptr;
    std::string path = grib2::parse_dataset_name(name).path;
    return grib2::is_database(path) ? nullptr : new SubdatasetInfo(name, std::move(path));
  } catch (const std::exception&) {
    return nullptr;  // opening it says what is wrong
  }
}
#endif

}  // namespace

void register_grib2_driver() {
  if (GDALGetDriverByName(kRasterDriverName) != nullptr) return;
  auto driver = std::make_unique<Driver>();
  driver->SetDescription(kRasterDriverName);
  driver->SetMetadataItem(GDAL_DMD_LONGNAME, "WMO GRIB edition 2 (metcodes)");
  driver->SetMetadataItem(GDAL_DMD_EXTENSIONS, "grib2 grb2 grib grb");
  driver->SetMetadataItem(GDAL_DMD_CONNECTION_PREFIX, "GRIB2:");
  driver->SetMetadataItem(GDAL_DMD_OPENOPTIONLIST, kRasterOptionList);
  driver->SetMetadataItem(GDAL_DMD_SUBDATASETS, "YES");
  driver->SetMetadataItem(GDAL_DCAP_RASTER, "YES");
  driver->SetMetadataItem(GDAL_DCAP_MULTIDIM_RASTER, "YES");
  driver->SetMetadataItem(GDAL_DCAP_VIRTUALIO, "YES");
  driver->SetMetadataItem(GDAL_DCAP_CREATECOPY, "YES");
  driver->SetMetadataItem(GDAL_DMD_CREATIONOPTIONLIST, kCreationOptionList);
  driver->SetMetadataItem(GDAL_DMD_CREATIONDATATYPES, "Byte Int16 UInt16 Int32 UInt32 Int64 UInt64 Float32 Float64");
  driver->pfnCreateCopy = copy;
  driver->pfnIdentify = identify;
  driver->pfnOpen = open;
#if METCODES_HAS_SUBDATASET_INFO
  driver->pfnGetSubdatasetInfoFunc = subdataset_info;
#endif
  GetGDALDriverManager()->RegisterDriver(driver.release());
}

}  // namespace metcodes::driver
