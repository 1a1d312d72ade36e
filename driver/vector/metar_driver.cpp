// Which files the METAR driver takes. Its datasets are those of the BUFR driver, with other layers.
#include "driver/gdal_compat.h"
#include "driver/guard.h"
#include "driver/identify.h"
#include "driver/vector/dataset.h"
#include "driver/vector/driver.h"

namespace metcodes::driver {
namespace {

constexpr const char *kName = "METAR", *kExtensions = "metar taf";
constexpr std::string_view kPrefix = "METAR:";

enum class Claim { no, if_found, yes };

bool has_prefix(const GDALOpenInfo& info) { return STARTS_WITH_CI(info.pszFilename, kPrefix.data()); }

// What other drivers open stays theirs, unless this one is asked for by name.
Claim claim(GDALOpenInfo& info) {
  if (has_prefix(info)) return Claim::yes;
  if (info.fpL == nullptr) return Claim::no;
  const CSLConstList allowed = info.papszAllowedDrivers;
  const bool is_only_choice = CSLCount(allowed) == 1 && is_asked_for(info, kName);
  if (const auto first = first_code(info)) {
    const bool is_observation = first == Code::bufr || first == Code::crex;
    if (is_observation && (allowed == nullptr || is_asked_for(info, code_name(*first).data()))) return Claim::no;
    if (is_only_choice) return Claim::if_found;
    if (!is_observation && (info.nOpenFlags & (GDAL_OF_RASTER | GDAL_OF_MULTIDIM_RASTER)) != 0) return Claim::no;
  }
  if (is_named_as(info, kExtensions)) return Claim::yes;
  if (is_only_choice) return starts_with_reports(info) ? Claim::yes : Claim::if_found;
  return !is_named_as(info, "csv tsv psv") && starts_with_reports(info) ? Claim::yes : Claim::no;
}

int identify(GDALOpenInfo* info) {
  const Claim found = guarded(info->pszFilename, Claim::no, [&] { return claim(*info); });
  return found == Claim::yes ? GDAL_IDENTIFY_TRUE : found == Claim::no ? GDAL_IDENTIFY_FALSE : GDAL_IDENTIFY_UNKNOWN;
}

GDALDataset* open(GDALOpenInfo* info) {
  return guarded<GDALDataset*>(info->pszFilename, nullptr, [&]() -> GDALDataset* {
    const Claim found = claim(*info);
    // As in the BUFR driver, the refusal is left unprinted for programs that try for update first.
    if (found == Claim::yes && info->eAccess == GA_Update)
      CPLErrorSetState(CE_Failure, CPLE_NoWriteAccess, "the METAR driver only reads");
    if (found == Claim::no || info->eAccess == GA_Update) return nullptr;
    const std::string path = info->pszFilename + (has_prefix(*info) ? kPrefix.size() : 0);
    auto dataset = std::make_unique<ObservationDataset>(path);
    return dataset->open(read_report_options(path, info->papszOpenOptions), found == Claim::yes, !has_prefix(*info))
               ? dataset.release()
               : nullptr;
  });
}

}  // namespace

void register_metar_driver() {
  if (GDALGetDriverByName(kName) != nullptr) return;
  auto driver = observation_driver(kName, "WMO FM 15 METAR, FM 16 SPECI and FM 51 TAF");
  driver->SetMetadataItem(GDAL_DMD_EXTENSIONS, kExtensions);
  driver->SetMetadataItem(GDAL_DMD_EXTENSION, "metar");
  driver->SetMetadataItem(GDAL_DMD_OPENOPTIONLIST, kReportOptionList);
  driver->pfnIdentify = identify;
  driver->pfnOpen = open;
  GetGDALDriverManager()->RegisterDriver(driver.release());
}

}  // namespace metcodes::driver
