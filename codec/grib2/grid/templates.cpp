#include "codec/grib2/grid/templates.h"

#include <algorithm>

#include "codec/grib2/product.h"

namespace metcodes::grib2 {
namespace {

// Some encoders write negative angles in two's complement. Read as sign and magnitude, those are far out of range.
double read_angle(const Section& section, std::size_t octet, double unit, double limit, const char* name) {
  const double per_degree = 1 / unit;
  const double angle = section.s32(octet) / per_degree;
  const double complement = static_cast<std::int32_t>(section.u32(octet)) / per_degree;
  if (section.is_missing(octet, 4)) fail("the ", name, " at octet ", octet, " of section 3 is missing");
  if (std::abs(angle) <= limit) return angle;
  if (std::abs(complement) <= limit) return complement;
  fail("section 3 gives a ", name, " of ", angle, " degrees");
}

}  // namespace

double read_latitude(const Section& section, std::size_t octet, double unit) {
  constexpr double kPoleWithSlack = 91;  // some global grids have a row just past a pole
  return read_angle(section, octet, unit, kPoleWithSlack, "latitude");
}

double read_longitude(const Section& section, std::size_t octet, double unit) {
  const double longitude = read_angle(section, octet, unit, 720, "longitude");
  return longitude - 360 * std::floor((longitude + 180) / 360);
}

double read_length(const Section& section, std::size_t octet) {
  if (section.is_missing(octet, 4)) fail("the grid length is missing");
  return std::abs(section.s32(octet)) / 1e3;  // the scanning mode gives the direction, whatever the sign
}

std::string proj_term(std::string_view name, double value) { return concat(" +", name, '=', number_text(value)); }

Placement place_from(const Layout& layout, std::string crs, Point first, double step_x, double step_y) {
  if (!(step_x > 0 && step_y > 0)) fail("its grid length is zero");
  const double columns_to_the_west = layout.scanning.westward() ? layout.width - 0.5 : 0.5;
  const double rows_to_the_north = layout.scanning.northward() ? layout.height - 0.5 : 0.5;
  return {std::move(crs), first.x - columns_to_the_west * step_x, first.y + rows_to_the_north * step_y, step_x, step_y};
}

Point last_point_of(const Layout& layout, const Placement& placement) {
  return {placement.west + (layout.scanning.westward() ? 0.5 : layout.width - 0.5) * placement.step_x,
          placement.north - (layout.scanning.northward() ? 0.5 : layout.height - 0.5) * placement.step_y};
}

bool increment_fits(double increment, double span, int count, double unit) {
  // Grids converted from GRIB1 have their angles in thousandths of a degree. An increment may be cut off at its last
  // digit, unless it is as round as 0.25.
  constexpr double kCoarsest = 1e-3;
  const auto is_multiple = [&](double of) { return std::abs(std::remainder(increment, of)) < 1e-9; };
  double rounding = unit;
  for (const double digit : {1e-5, 1e-4, kCoarsest})
    if (is_multiple(digit) && !is_multiple(10 * kCoarsest)) rounding = std::max(unit, digit);
  return std::abs(span - increment * (count - 1)) <= rounding * (count - 1) + 2 * kCoarsest;
}

void warn_of_steps(const GridContext& context, double by_corners, double increment) {
  context.grid.warnings.push_back(concat("its corners give a step of ", by_corners, " degrees, but its increment is ",
                                         increment, "; the corners are used"));
}

void warn_of_unset_last_point(const GridContext& context) {
  context.grid.warnings.emplace_back("its last point is not set; the first point and the increments are used");
}

void check_last_point(const GridContext& context, const Placement& placement, Point last) {
  // Both corners may be rounded to a thousandth of a degree, and a grid length to a metre.
  constexpr double kCorners = 250;
  const Layout& layout = context.grid.layout;
  const Point expected = last_point_of(layout, placement);
  const double x = std::abs(last.x - expected.x), y = std::abs(last.y - expected.y);
  if (x > kCorners + layout.width || y > kCorners + layout.height)
    context.grid.warnings.push_back(
        concat("its last point is ", std::llround(std::hypot(x, y)),
               " m from where its first point and its grid lengths put it; those are used"));
}

Placement place_projected(const GridContext& context, const std::string& projection, std::size_t lengths_octet) {
  const Section& section = context.section;
  const std::string crs = projection + read_earth(context).proj + " +units=m";
  const Point first = Projection(crs).forward({read_longitude(section, 43), read_latitude(section, 39)});
  return place_from(context.grid.layout, crs, first, read_length(section, lengths_octet),
                    read_length(section, lengths_octet + 4));
}

}  // namespace metcodes::grib2
