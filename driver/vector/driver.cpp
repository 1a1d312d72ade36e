#include "driver/vector/driver.h"

#include "driver/gdal_compat.h"
#include "driver/guard.h"
#include "driver/identify.h"
#include "driver/vector/dataset.h"
#include "driver/vector/options.h"
#include "driver/vector/writing/output_dataset.h"

namespace metcodes::driver {
namespace {

constexpr const char* name_of(Code code) { return code == Code::bufr ? "BUFR" : "CREX"; }
constexpr const char* prefix_of(Code code) { return code == Code::bufr ? "BUFR:" : "CREX:"; }
constexpr const char* extensions_of(Code code) {
  return code == Code::bufr ? "bufr bufr3 bufr4 bfr buf prepbufr" : "crex";
}

enum class Claim {
  no,
  if_found,  // the file starts with another WMO code, and ours may follow
  yes
};

Claim claim(GDALOpenInfo& info, Code code) {
  if (STARTS_WITH_CI(info.pszFilename, prefix_of(code))) return Claim::yes;
  const auto first = first_code(info);
  if (!first) return is_named_as(info, extensions_of(code)) ? Claim::yes : Claim::no;
  if (first == code) return Claim::yes;
  if (first == Code::bufr || first == Code::crex)
    return info.papszAllowedDrivers == nullptr || is_asked_for(info, name_of(*first)) ? Claim::no : Claim::if_found;
  const bool raster_would_do = (info.nOpenFlags & (GDAL_OF_RASTER | GDAL_OF_MULTIDIM_RASTER)) != 0;
  return raster_would_do && !is_asked_for(info, name_of(code)) ? Claim::no : Claim::if_found;
}

template <Code code>
int identify(GDALOpenInfo* info) {
  const Claim found = guarded(info->pszFilename, Claim::no, [&] { return claim(*info, code); });
  return found == Claim::yes ? GDAL_IDENTIFY_TRUE : found == Claim::no ? GDAL_IDENTIFY_FALSE : GDAL_IDENTIFY_UNKNOWN;
}

template <Code code>
GDALDataset* open(GDALOpenInfo* info) {
  return guarded<GDALDataset*>(info->pszFilename, nullptr, [&]() -> GDALDataset* {
    const Claim found = claim(*info, code);
    // ogrinfo -sql and QGIS try for update first, and then open the file read-only. So the refusal is left as the
    // last error, which keeps GDAL from printing one of its own, and is not printed either.
    if (found == Claim::yes && info->eAccess == GA_Update)
      CPLErrorSetState(CE_Failure, CPLE_NoWriteAccess,
                       concat("the ", name_of(code), " driver only reads an existing file").c_str());
    if (found == Claim::no || info->eAccess == GA_Update) return nullptr;
    std::string path = info->pszFilename;
    const bool has_prefix = STARTS_WITH_CI(info->pszFilename, prefix_of(code));
    if (has_prefix) path.erase(0, std::string_view(prefix_of(code)).size());
    auto dataset = std::make_unique<ObservationDataset>(path);
    return dataset->open(read_options(code, info->papszOpenOptions), found == Claim::yes, !has_prefix)
               ? dataset.release()
               : nullptr;
  });
}

template <Code code>
void register_driver(const char* long_name) {
  if (GDALGetDriverByName(name_of(code)) != nullptr) return;
  auto driver = observation_driver(name_of(code), long_name);
  driver->SetMetadataItem(GDAL_DMD_EXTENSIONS, extensions_of(code));
  driver->SetMetadataItem(GDAL_DMD_EXTENSION, code == Code::bufr ? "bufr" : "crex");
  driver->SetMetadataItem(GDAL_DMD_OPENOPTIONLIST, kOpenOptionList);
  driver->pfnIdentify = identify<code>;
  driver->pfnOpen = open<code>;
  if (code == Code::bufr) add_bufr_writing(*driver);
  GetGDALDriverManager()->RegisterDriver(driver.release());
}

}  // namespace

std::unique_ptr<GDALDriver> observation_driver(const char* name, const char* long_name) {
  auto driver = std::make_unique<GDALDriver>();
  driver->SetDescription(name);
  for (const char* capability : {GDAL_DCAP_VECTOR, GDAL_DCAP_VIRTUALIO, GDAL_DCAP_MULTIPLE_VECTOR_LAYERS,
                                 GDAL_DCAP_FIELD_DOMAINS, GDAL_DCAP_RELATIONSHIPS})
    driver->SetMetadataItem(capability, "YES");
  driver->SetMetadataItem(GDAL_DMD_LONGNAME, long_name);
  driver->SetMetadataItem(GDAL_DMD_CONNECTION_PREFIX, concat(name, ":").c_str());
  driver->SetMetadataItem(GDAL_DMD_SUPPORTED_SQL_DIALECTS, "OGRSQL SQLITE");
  return driver;
}

void register_observation_drivers() {
  register_driver<Code::bufr>("WMO FM 94 BUFR observations");
  register_driver<Code::crex>("WMO FM 95 CREX observations");
  register_metar_driver();
}

}  // namespace metcodes::driver
