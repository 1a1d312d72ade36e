#include "driver/raster/writing/source_grid.h"

#include <ogr_spatialref.h>

#include <array>
#include <numbers>

#include "driver/source/quietly.h"

namespace metcodes::driver {
namespace {

constexpr double kRadiansPerDegree = std::numbers::pi / 180;

std::string proj_string(const OGRSpatialReference& crs) {
  const Quietly quietly;
  char* text = nullptr;
  std::string terms = crs.exportToProj4(&text) == OGRERR_NONE ? text : "";
  CPLFree(text);
  return terms;
}

// In metres, at the point (x, y): from its latitude and longitude on its own datum to those on WGS 84.
double datum_shift(const OGRSpatialReference& crs, const std::string& terms, double x, double y) {
  const auto has = [&](const char* term) { return terms.find(term) != std::string::npos; };
  const Quietly quietly;
  const bool has_datum = crs.GetAuthorityCode("GEOGCS") != nullptr || has("+datum") || has("+towgs84");
  if (!has_datum || has("+datum=WGS84") || has("+nadgrids=@null")) return 0;
  OGRSpatialReference own, wgs84;
  own.CopyGeogCSFrom(&crs);
  wgs84.SetWellKnownGeogCS("WGS84");
  std::array<double, 2> longitudes{x, x}, latitudes{y, y};
  for (const int i : {0, 1}) {
    OGRSpatialReference& target = i == 0 ? own : wgs84;
    target.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    const std::unique_ptr<OGRCoordinateTransformation> way(OGRCreateCoordinateTransformation(&crs, &target));
    if (!way || way->Transform(1, &longitudes.at(i), &latitudes.at(i)) == FALSE) return 0;
  }
  const double east = std::remainder(longitudes[1] - longitudes[0], 360) * std::cos(latitudes[0] * kRadiansPerDegree);
  return std::hypot(east, latitudes[1] - latitudes[0]) * kRadiansPerDegree * crs.GetSemiMajor();
}

}  // namespace

SourceGrid source_grid(GDALDataset& dataset, const CreationOptions& options) {
  std::array<double, 6> to_map{};
  const OGRSpatialReference* crs = dataset.GetSpatialRef();
  if (GDALGetGeoTransform(GDALDataset::ToHandle(&dataset), to_map.data()) != CE_None || crs == nullptr ||
      crs->IsEmpty())
    fail("it has no place on the Earth; give one with -a_srs and -a_ullr, or warp it first if it has control points");
  if (to_map[2] != 0 || to_map[4] != 0 || !(std::abs(to_map[1] * to_map[5]) > 0))
    fail("GRIB2 can't hold its grid: its rows are at an angle to its map; warp it first, with gdalwarp");
  const std::string terms = proj_string(*crs);
  if (terms.empty())
    fail("GRIB2 can't hold its grid: no template has its coordinate system; warp it first, with gdalwarp -t_srs");

  const int width = dataset.GetRasterXSize(), height = dataset.GetRasterYSize();
  const double x = to_map[0] + to_map[1] * width / 2, y = to_map[3] + to_map[5] * height / 2;
  double unit = crs->IsGeographic() != 0 ? crs->GetAngularUnits() / kRadiansPerDegree : crs->GetLinearUnits();
  if (terms.starts_with("+proj=ob_tran") || std::abs(unit - 1) < 1e-9) unit = 1;
  const double step_x = std::abs(to_map[1]) * unit, step_y = std::abs(to_map[5]) * unit;
  const auto is_second = [&](const char* name, const char* choices) {
    const auto option = options.find(name);
    return option && option->choice(choices) == 1;
  };
  SourceGrid grid{grib2::write_grid(
      {.width = width,
       .height = height,
       .placement = {terms, x * unit - step_x * width / 2, y * unit + step_y * height / 2, step_x, step_y},
       .major = crs->GetSemiMajor(),
       .minor = crs->GetSemiMinor(),
       .datum_shift = datum_shift(*crs, terms, x, y),
       .grid_components = is_second("COMPONENTS", "EARTH GRID"),
       .counts_from_zero = is_second("PIXEL_ORIGIN", "AUTO 0")})};
  grid.flips_columns = to_map[1] < 0;
  grid.flips_rows = (to_map[5] > 0) != grid.written.northward;
  return grid;
}

}  // namespace metcodes::driver
