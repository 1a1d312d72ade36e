// NCEP's template 3.32769: a rotated grid, given by the true places of its centre and its corners.
#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {
namespace {

// In degrees; 0 if it is not given. RAP's files have theirs in billionths.
double read_increment(const Section& section, std::size_t octet, int count) {
  if (section.is_missing(octet, 4)) return 0;
  const double increment = section.u32(octet) / 1e6;
  return increment * (count - 1) > 360 ? increment / 1e3 : increment;
}

double choose_step(const GridContext& context, double span, int count, double increment) {
  constexpr double kFromALength = 1e-3;  // NCEP derives increments from a grid length, on a sphere of another size
  const double step = span / (count - 1);
  if (increment != 0 && std::abs(step / increment - 1) > kFromALength && !increment_fits(increment, span, count, 1e-6))
    warn_of_steps(context, step, increment);
  return step;
}

}  // namespace

bool lacks_last_point(const Section& section) {
  return section.size() >= 80 && (section.number(73, 8) == 0 || section.is_missing(73, 4) || section.is_missing(77, 4));
}

Placement place_ncep_rotated(const GridContext& context) {
  const Section& section = context.section;
  const Layout& layout = context.grid.layout;
  const auto read_place = [&](std::size_t at) {
    return LonLat{read_longitude(section, at + 4), read_latitude(section, at)};
  };
  const LonLat centre = read_place(56);
  const std::string crs = rotated_crs({centre.longitude, centre.latitude - 90}, read_earth(context));
  const Projection rotation(crs);
  const Point first = rotation.forward(read_place(47));
  if (layout.width < 2 || layout.height < 2) fail("one row or column gives it no grid length");
  const double increment_x = read_increment(section, 64, layout.width);
  const double increment_y = read_increment(section, 68, layout.height);
  if (lacks_last_point(section)) {
    if (increment_x == 0 || increment_y == 0) fail("neither its last point nor its increments are set");
    warn_of_unset_last_point(context);
    return place_from(layout, crs, first, increment_x, increment_y);
  }
  // The template's early form ends before the last point; its grids are symmetric about the centre.
  const Point last = section.size() < 80 ? Point{-first.x, -first.y} : rotation.forward(read_place(73));
  if ((last.x < first.x) != layout.scanning.westward() || (last.y > first.y) != layout.scanning.northward())
    fail("its corners contradict its scanning mode");
  return place_from(layout, crs, first, choose_step(context, std::abs(last.x - first.x), layout.width, increment_x),
                    choose_step(context, std::abs(last.y - first.y), layout.height, increment_y));
}

}  // namespace metcodes::grib2
