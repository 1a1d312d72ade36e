// Template 3.90: the Earth as a satellite sees it.
#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {
namespace {

struct View {
  std::string crs;
  double step_x = 0, step_y = 0;
};

constexpr std::size_t kDiameterX = 48, kDiameterY = 52, kDistance = 69;

std::string geostationary(double longitude, double height) {
  return "+proj=geos +sweep=y" + proj_term("lon_0", longitude) + proj_term("h", height);
}

// How many of SEVIRI's 3 km pixels make one of this grid; 0 if it is not a grid of Meteosat Second Generation.
// dy is no guide: real files have it wrong.
int seviri_pixels(const Section& section) {
  constexpr double kGeostationary = 6'610'700, kSlack = 1000;
  if (std::abs(section.u32(kDistance) - kGeostationary) > kSlack) return 0;
  return section.u32(kDiameterX) == 3622 ? 1 : section.u32(kDiameterX) == 1207 ? 3 : 0;
}

View nominal_view(double longitude, int pixels) {
  const double step = 3000.403165817 * pixels;
  return {geostationary(longitude, 35785831) + " +a=6378169 +b=6356583.8 +units=m", step, step};
}

View header_view(const GridContext& context, double longitude) {
  const Section& section = context.section;
  const Earth earth = read_earth(context);
  if (earth.is_assumed) fail("the size of the Earth is not known");
  for (const std::size_t octet : {kDiameterX, kDiameterY})
    if (section.u32(octet) == 0 || section.is_missing(octet, 4)) fail("the Earth's apparent diameter is missing");
  std::string projection = "+proj=ortho +lat_0=0" + proj_term("lon_0", longitude);
  double diameter = 2 * earth.major;
  if (!section.is_missing(kDistance, 4)) {  // missing stands for an infinite distance
    const double radii = section.u32(kDistance) / 1e6;
    if (radii <= 1) fail("its camera is not above the ground");
    const double height = earth.major * (radii - 1);
    projection = geostationary(longitude, height);
    diameter = height * 2 * std::asin(1 / radii);
  }
  return {projection + earth.proj + " +units=m", diameter / section.u32(kDiameterX),
          diameter * (earth.minor / earth.major) / section.u32(kDiameterY)};
}

}  // namespace

Placement place_space_view(const GridContext& context) {
  const Section& section = context.section;
  const GridOptions& options = context.options;
  Grid& grid = context.grid;
  if (read_latitude(section, 39) != 0) fail("its satellite is not over the equator");
  if (section.s32(65) != 0 && !section.is_missing(65, 4))
    fail("its image is turned by ", section.s32(65) / 1e6, " degrees");
  if (section.is_missing(56, 4) || section.is_missing(60, 4)) fail("the pixel under the satellite is not given");
  const double longitude = read_longitude(section, 43);
  const int pixels = seviri_pixels(section);
  grid.is_nominal_meteosat = pixels != 0 && !options.header_geometry;
  const View view = grid.is_nominal_meteosat ? nominal_view(longitude, pixels) : header_view(context, longitude);

  // How far along the scan the sub-satellite point is from the first stored pixel.
  const auto steps_to_centre = [&](std::size_t centre, std::size_t sector) {
    return section.s32(centre) / 1e3 - (section.is_missing(sector, 4) ? 0 : section.s32(sector)) - options.first_pixel;
  };
  const ScanningMode scanning = grid.layout.scanning;
  Point first{steps_to_centre(56, 73) * view.step_x * (scanning.westward() ? 1 : -1),
              steps_to_centre(60, 77) * view.step_y * (scanning.northward() ? -1 : 1)};
  if (options.pre_2017_shift && pixels != 0) {
    constexpr double kShift = 1500;
    first = {first.x + kShift, first.y - kShift};
    grid.notes.emplace_back("The image is moved 1.5 km east and south, as those before December 2017 need.");
  } else if (options.pre_2017_shift) {
    grid.warnings.emplace_back("the shift for images before December 2017 is left out: it is for SEVIRI's grids only");
  }
  return place_from(grid.layout, view.crs, first, view.step_x, view.step_y);
}

}  // namespace metcodes::grib2
