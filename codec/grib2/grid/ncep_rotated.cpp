// NCEP's template 3.32769: a rotated grid, given by the true places of its centre and its corners.
#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {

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
  // The template's early form ends before the last point; its grids are symmetric about the centre.
  const Point last = section.size() >= 80 ? rotation.forward(read_place(73)) : Point{-first.x, -first.y};
  if (layout.width < 2 || layout.height < 2) fail("one row or column gives it no grid length");
  if ((last.x < first.x) != layout.scanning.westward() || (last.y > first.y) != layout.scanning.northward())
    fail("its corners contradict its scanning mode");
  return place_from(layout, crs, first, std::abs(last.x - first.x) / (layout.width - 1),
                    std::abs(last.y - first.y) / (layout.height - 1));
}

}  // namespace metcodes::grib2
