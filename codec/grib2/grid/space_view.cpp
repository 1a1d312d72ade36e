// Template 3.90: the Earth as a satellite sees it.
#include "codec/grib2/grid/nominal_grids.h"
#include "codec/grib2/grid/templates.h"
#include "codec/grib2/grid/writing.h"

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

View nominal_view(const NominalGrid& grid, double longitude) {
  return {concat(geostationary(longitude, grid.series.height), grid.series.earth, " +units=m"), grid.step, grid.step};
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

// Sets Xp and Yp, and Xo and Yo. Returns by how many pixels, east and south, a reader then misses the raster's middle.
Point set_centre(GridDraft& draft, Point steps, Point centre, Point sector) {
  draft.section.set_signed(56, 4, centre.x * 1e3, "the satellite's column");
  draft.section.set_signed(60, 4, centre.y * 1e3, "the satellite's row");
  draft.section.set_signed(73, 4, sector.x, "the sector's first column");
  draft.section.set_signed(77, 4, sector.y, "the sector's first row");
  const Grid grid = draft.read_back();
  if (!grid.placement) fail(grid.warnings.front());
  const Placement& wanted = draft.request.placement;
  const double column = (draft.request.width - 1) / 2.0, row = (draft.request.height - 1) / 2.0;
  const Point read = centre_of(*grid.placement, column, row);
  return {(read.x - (column - steps.x) * wanted.step_x) / grid.placement->step_x,
          ((steps.y - row) * wanted.step_y - read.y) / grid.placement->step_y};
}

bool is_in_place(Point miss) { return std::hypot(miss.x, miss.y) < 0.01; }

// As a sector of a nominal grid's disc, if it is one. `steps` is from its first pixel to the satellite.
bool set_as_nominal(GridDraft& draft, Point steps) {
  const NominalGrid* grid = find_nominal_step(draft.request.placement.step_x);
  if (grid == nullptr) return false;
  const double whole = grid->steps_to_centre(false);
  const Point sector{std::round(whole - steps.x), std::round(whole - steps.y)};
  if (sector.x < 0 || sector.y < 0) return false;
  // The first counts from 0, so that other readers agree; the second is the operator's.
  return is_in_place(set_centre(draft, steps, {whole, whole}, sector)) ||
         is_in_place(set_centre(draft, steps, {grid->declared, grid->declared}, sector));
}

void set_own_centre(GridDraft& draft, Point steps) {
  // The margin takes Xp away from those that a reader moves to a nominal grid's centre.
  for (const double margin : {0, 8}) {
    const auto origin = [&](double to_satellite) { return std::max(0.0, std::ceil(2 - to_satellite)) + margin; };
    const Point sector{origin(steps.x), origin(steps.y)}, centre{steps.x + sector.x, steps.y + sector.y};
    const Point miss = set_centre(draft, steps, centre, sector);
    if (is_in_place(set_centre(draft, steps, {centre.x + miss.x, centre.y + miss.y}, sector))) return;
  }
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
  const NominalGrid* nominal = find_nominal_grid(section, longitude);
  const bool is_nominal = nominal != nullptr && !options.header_geometry;
  const View view = is_nominal ? nominal_view(*nominal, longitude) : header_view(context, longitude);
  if (is_nominal) grid.nominal = nominal;
  if (const NominalGrid* sized = find_nominal_size(section);
      sized != nullptr && !options.header_geometry && (nominal == nullptr || nominal->side != sized->side))
    grid.warnings.push_back(concat("it has the size of the full disc of ", sized->name,
                                   ", but its longitude or its dx of ", section.u32(kDiameterX),
                                   " does not fit that grid; check it against a coastline"));

  // How far along the scan the sub-satellite point is from the first stored pixel.
  const auto steps_to_centre = [&](std::size_t centre_octet, std::size_t sector_octet, int size, bool from_south_east) {
    const double centre = section.s32(centre_octet) / 1e3;
    const double sector = section.is_missing(sector_octet, 4) ? 0 : section.s32(sector_octet);
    if (is_nominal && !options.first_pixel) return nominal_steps(*nominal, from_south_east, size, centre, sector);
    return centre - sector - options.first_pixel.value_or(1);
  };
  const bool westward = grid.layout.scanning.westward(), northward = grid.layout.scanning.northward();
  Point first{steps_to_centre(56, 73, grid.layout.width, westward) * view.step_x * (westward ? 1 : -1),
              steps_to_centre(60, 77, grid.layout.height, northward) * view.step_y * (northward ? -1 : 1)};
  if (options.pre_2017_shift && nominal != nullptr && nominal->series.had_offset) {
    constexpr double kShift = 1500;
    first = {first.x + kShift, first.y - kShift};
    grid.notes.emplace_back("The image is moved 1.5 km east and south, as those before December 2017 need.");
  } else if (options.pre_2017_shift) {
    grid.warnings.emplace_back("the shift for images before December 2017 is left out: it is for SEVIRI's grids only");
  }
  return place_from(grid.layout, view.crs, first, view.step_x, view.step_y);
}

void write_space_view(GridDraft& draft) {
  const ProjTerms& terms = draft.terms;
  const Placement& wanted = draft.request.placement;
  if (terms.number("lat_0") != 0) fail("its satellite is not over the equator");
  if (terms.text("sweep") == "x") fail("its satellite sweeps about the x axis, as GOES does");
  draft.set_latitude(39, 0);
  draft.set_longitude(43, terms.number("lon_0"));
  draft.section.set(65, 4, 0);
  double diameter = 2 * terms.major();
  if (terms.text("proj") == "geos") {
    const double radii = 1 + terms.number("h") / terms.major();
    diameter = terms.number("h") * 2 * std::asin(1 / radii);
    draft.section.set(kDistance, 4, radii * 1e6, "its satellite's distance");
  }
  draft.section.set(kDiameterX, 4, diameter / wanted.step_x, "the Earth's diameter in pixels");
  draft.section.set(kDiameterY, 4, diameter * (terms.minor() / terms.major()) / wanted.step_y,
                    "the Earth's diameter in pixels");

  const Point first = draft.first_point();
  const Point steps{(terms.number("x_0") - first.x) / wanted.step_x, (first.y - terms.number("y_0")) / wanted.step_y};
  if (!set_as_nominal(draft, steps)) set_own_centre(draft, steps);
  const Section written = draft.section.finish();
  constexpr double kNoticeable = 0.3;
  if (std::abs(written.s32(56) / 1e3 - written.s32(73) - steps.x) > kNoticeable ||
      std::abs(written.s32(60) / 1e3 - written.s32(77) - steps.y) > kNoticeable)
    draft.warnings.emplace_back(
        "ecCodes counts a space view's pixels from 0, and will put this one up to a pixel off; for it, set "
        "PIXEL_ORIGIN=0");
}

}  // namespace metcodes::grib2
