#include "driver/raster/dataset.h"

#include <algorithm>
#include <set>

#include "codec/grib2/dataset_name.h"
#include "codec/grib2/description.h"
#include "driver/guard.h"
#include "driver/raster/band.h"

namespace metcodes::driver {
namespace {

using grib2::Raster;

// "[3712x3712] space view: Cloud mask (1 band)".
std::string grid_summary(const std::vector<Raster>& rasters) {
  constexpr std::size_t kNamesShown = 3;
  const grib2::Grid& grid = *rasters.front().grid;
  std::set<std::string_view> seen;
  std::string names;
  for (const Raster& raster : rasters) {
    if (!seen.insert(raster.product.name).second || seen.size() > kNamesShown + 1) continue;
    names += concat(names.empty() ? "" : ", ", seen.size() > kNamesShown ? "..." : raster.product.name);
  }
  return concat('[', grid.layout.width, 'x', grid.layout.height, "] ", grid.name, ": ", names, " (", rasters.size(),
                rasters.size() == 1 ? " band)" : " bands)");
}

template <typename Part>
void warn_of_doubts(const std::string& path, const std::vector<Raster>& rasters, Part Raster::*part) {
  const auto has_doubt = [part](const Raster& raster) { return !(raster.*part).doubt.empty(); };
  const auto first = std::find_if(rasters.begin(), rasters.end(), has_doubt);
  if (first == rasters.end()) return;
  const auto count = std::count_if(first, rasters.end(), has_doubt);
  warn(path, concat(first->where, ": ", ((*first).*part).doubt, count > 1 ? concat(" (", count, " such fields)") : ""));
}

// Has GDAL's transformations into a geographic `crs` give longitudes within half a turn of `longitude`, so that 170 W
// is found at 190. Only WKT1 can say so, and what GDAL writes to other formats is unchanged.
void centre_on(OGRSpatialReference& crs, double longitude) {
  char* text = nullptr;
  const bool is_written = crs.exportToWkt(&text) == OGRERR_NONE;
  std::string wkt = is_written ? text : "";
  CPLFree(text);
  if (!wkt.ends_with(']')) return;
  wkt.insert(wkt.size() - 1, concat(R"(,EXTENSION["CENTER_LONG",")", grib2::number_text(longitude), "\"]"));
  crs.importFromWkt(wkt.c_str());
}

}  // namespace

GDALDataType type_of(const Raster& raster, const RasterOptions& options) {
  if (options.categories && raster.is_coded()) return GDT_Byte;
  return raster.packing.needs_double ? GDT_Float64 : GDT_Float32;
}

RasterDataset::RasterDataset(const RasterFile& file)
    : file_(file), readers_(*file.source, rasters_, file.limits.cache_bytes) {
  GDALDataset::SetDescription(file.name.c_str());
}

void RasterDataset::list_grids(const std::vector<std::vector<Raster>>& grids) {
  CPLStringList list;
  for (std::size_t number = 1; number <= grids.size(); ++number) {
    list.AddNameValue(concat("SUBDATASET_", number, "_NAME").c_str(), grib2::grid_dataset_name(path(), number).c_str());
    list.AddNameValue(concat("SUBDATASET_", number, "_DESC").c_str(), grid_summary(grids[number - 1]).c_str());
  }
  SetMetadata(list.List(), "SUBDATASETS");
}

void RasterDataset::add_bands(std::vector<Raster> rasters, const std::vector<GDALDataType>& types) {
  rasters_ = std::move(rasters);
  if (rasters_.size() > INT_MAX || GDALCheckBandCount(static_cast<int>(rasters_.size()), FALSE) == FALSE)
    fail("it has ", rasters_.size(), " fields on one grid; raise the limit with GDAL_MAX_BAND_COUNT");
  nRasterXSize = rasters_.front().grid->layout.width;
  nRasterYSize = rasters_.front().grid->layout.height;
  for (const std::string& description : grib2::describe(rasters_)) {
    auto band = std::make_unique<RasterBand>(*this, rasters_[nBands], types[nBands], file_.options);
    band->SetDescription(description.c_str());
    SetBand(nBands + 1, band.release());
  }
  warn_of_doubts(path(), rasters_, &Raster::product);
  warn_of_doubts(path(), rasters_, &Raster::packing);
  SetMetadataItem("INTERLEAVE", "BAND", "IMAGE_STRUCTURE");  // so that copies go one field at a time
  describe_grid();
}

void RasterDataset::describe_grid() {
  const Raster& first = rasters_.front();
  SetMetadataItem("GRIB_GRID", concat(first.field.grid_template(), '(', first.grid->name, ')').c_str());
  std::set<std::string> notes, warnings;
  for (const Raster& raster : rasters_) {
    notes.insert(raster.grid->notes.begin(), raster.grid->notes.end());
    warnings.insert(raster.grid->warnings.begin(), raster.grid->warnings.end());
  }
  if (first.field.grid_template() == grib2::kSpaceViewTemplate && first.grid->placement)
    SetMetadataItem("GRIB_GEOMETRY", first.grid->nominal != nullptr ? "NOMINAL" : "HEADER");
  if (const grib2::NominalGrid* nominal = first.grid->nominal) {
    SetMetadataItem("GRIB_NOMINAL_GRID", std::string(nominal->name).c_str());
    notes.insert(concat("The nominal grid ", nominal->name, " replaces the header's rounded figures."));
    const Time time = first.product.reference_time;
    if (nominal->series.had_offset && !file_.options.grid.pre_2017_shift && time != kNoTime &&
        time < to_time({2017, 12, 1}))
      notes.insert("Images before December 2017 lie 1.5 km further east and south; PRE_2017_SHIFT=YES moves them.");
  }
  std::string text;
  for (const std::string& note : notes) text += (text.empty() ? "" : " ") + note;
  if (!text.empty()) SetMetadataItem("GRIB_GRID_NOTES", text.c_str());
  for (const std::string& warning : warnings) warn(path(), warning);
}

const grib2::Placement* RasterDataset::placement() const {
  return rasters_.empty() || !rasters_.front().grid->placement ? nullptr : &*rasters_.front().grid->placement;
}

std::optional<RasterDataset::GeoTransform> RasterDataset::geo_transform() const {
  const grib2::Placement* place = placement();
  if (place == nullptr) return std::nullopt;
  return GeoTransform{place->west, place->step_x, 0, place->north, 0, -place->step_y};
}

const OGRSpatialReference* RasterDataset::GetSpatialRef() const {
  const grib2::Placement* place = placement();
  if (place == nullptr) return nullptr;
  if (crs_.IsEmpty()) {
    const bool is_wgs84 = place->crs == "+proj=longlat +datum=WGS84";
    if ((is_wgs84 ? crs_.SetWellKnownGeogCS("WGS84") : crs_.importFromProj4(place->crs.c_str())) != OGRERR_NONE)
      return nullptr;
    const double east = place->west + nRasterXSize * place->step_x;
    if (place->is_geographic() && east - place->step_x / 2 > 180) centre_on(crs_, (place->west + east) / 2);
    crs_.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  }
  return &crs_;
}

char** RasterDataset::GetFileList() {
  char** files = GDALDataset::GetFileList();
  if (grib2::is_database(path())) return files;
  return CSLFindStringCaseSensitive(files, path().c_str()) >= 0 ? files : CSLInsertString(files, 0, path().c_str());
}

}  // namespace metcodes::driver
