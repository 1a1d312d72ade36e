#include "codec/grib2/grid_writer.h"

#include <algorithm>

#include "codec/grib2/grid/writing.h"
#include "codec/grib2/product.h"

namespace metcodes::grib2 {
namespace {

struct Template {
  std::string_view projection;  // as PROJ calls it
  int number;
  void (*write)(GridDraft&);
  std::size_t flags_octet, scanning_octet;
  // Some readers take every projected grid to start in the south, and every space view in the north.
  bool northward;
  bool is_turned = true;
};

constexpr Template kTemplates[] = {
    {"longlat", 0, write_latitude_longitude, 55, 72, false, false},
    {"ob_tran", 1, write_rotated, 55, 72, false},
    {"merc", 10, write_mercator, 47, 60, true, false},
    {"tmerc", 12, write_transverse_mercator, 47, 60, true},
    {"stere", 20, write_polar_stereographic, 47, 65, true},
    {"lcc", 30, write_conic, 47, 65, true},
    {"aea", 31, write_conic, 47, 65, true},
    {"geos", kSpaceViewTemplate, write_space_view, 47, 64, false},
    {"ortho", kSpaceViewTemplate, write_space_view, 47, 64, false},
    {"laea", 140, write_lambert_azimuthal, 55, 64, true},
};

const Template& find_template(const ProjTerms& terms) {
  if (terms.has("pm")) fail("its longitudes are not counted from Greenwich");
  if (terms.has("axis")) fail("its axes do not point east and north");
  for (const Template& row : kTemplates)
    if (row.projection == terms.text("proj")) return row;
  fail("no template has its projection, ", terms.text("proj"));
}

// The farthest, in pixels, that points all over the raster are from where the grid that was read back has them.
double misplacement(const GridDraft& draft, const Grid& grid, const Placement& written) {
  constexpr int kSteps = 8;
  const Placement& wanted = draft.request.placement;
  const Projection read_back(written.crs);
  const double turn = written.is_geographic() || written.is_rotated() ? 360 : HUGE_VAL;
  const auto pixels = [&](Point a, Point b, const Placement& on) {
    return std::max(std::abs(std::remainder(a.x - b.x, turn)) / on.step_x, std::abs(a.y - b.y) / on.step_y);
  };
  double worst = 0;
  for (int i = 0; i <= kSteps; ++i) {
    for (int j = 0; j <= kSteps; ++j) {
      const double column = (grid.layout.width - 1.0) * i / kSteps, row = (grid.layout.height - 1.0) * j / kSteps;
      const Point point = centre_of(wanted, column, row);
      const auto place = draft.map.inverse(point);
      try {
        // Off the Earth, at a pole or in the gap of a cone, a point has no place of its own.
        if (!place || pixels(draft.map.forward(*place), point, wanted) > 1e-3) continue;
        const Point expected = centre_of(written, column - grid.layout.roll, row);
        worst = std::max(worst, pixels(read_back.forward(*place), expected, written));
      } catch (const DecodeError&) {
        continue;  // on the very rim of a disc
      }
    }
  }
  return worst;
}

void check(GridDraft& draft) {
  constexpr double kWorthAWarning = 0.05, kTooFar = 0.5, kMetresPerDegree = 111'000;
  const Grid grid = draft.read_back();
  if (!grid.placement) fail(grid.warnings.front());
  draft.warnings.insert(draft.warnings.end(), grid.warnings.begin(), grid.warnings.end());
  const auto judge = [&](double pixels, const std::string& cause) {
    const std::string text = concat(cause, " by up to ", number_text(std::ceil(pixels * 100) / 100), " pixels");
    if (!(pixels < kTooFar)) fail(text);
    if (pixels > kWorthAWarning) draft.warnings.push_back(text);
  };
  judge(misplacement(draft, grid, *grid.placement), "the rounded figures of its template move it");
  const bool is_angular = grid.placement->is_geographic() || grid.placement->is_rotated();
  if (!draft.terms.has_british_datum())
    judge(draft.request.datum_shift / (grid.placement->step_y * (is_angular ? kMetresPerDegree : 1)),
          "the loss of its datum moves it");
}

WrittenGrid write_checked(const GridRequest& request) {
  const ProjTerms terms(request.placement.crs, request.major, request.minor);
  const Template& form = find_template(terms);
  GridDraft draft{request, terms, Projection(terms.on_bare_earth()), form.northward};
  SectionWriter& section = draft.section;
  section.set(6, 1, 0);
  section.set(7, 4, static_cast<double>(request.width) * request.height, "its number of points");
  section.set(11, 2, 0);
  section.set(13, 2, form.number);
  write_earth(terms, section);
  section.set(31, 4, request.width);
  section.set(35, 4, request.height);
  constexpr int kIncrementsGiven = 0x30, kAlongTheGrid = 0x08, kNorthward = 0x40;  // flag tables 3.3 and 3.4
  section.set(form.flags_octet, 1, kIncrementsGiven | (request.grid_components ? kAlongTheGrid : 0));
  section.set(form.scanning_octet, 1, form.northward ? kNorthward : 0);
  form.write(draft);
  check(draft);
  return {section.finish(), form.northward, form.is_turned, std::move(draft.warnings)};
}

}  // namespace

WrittenGrid write_grid(const GridRequest& request) {
  try {
    return write_checked(request);
  } catch (const DecodeError& error) {
    fail("GRIB2 can't hold its grid: ", error.what(), "; warp it first, as with gdalwarp -t_srs EPSG:4326");
  }
}

}  // namespace metcodes::grib2
