// Template 3.12.
#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {

Placement place_transverse_mercator(const GridContext& context) {
  const Section& section = context.section;
  const auto metres = [&](std::size_t octet) { return section.s32(octet) / 100.0; };
  // A 32-bit float holds 0.9996 to seven places.
  const double scale = std::round(section.ieee(48) * 1e7) / 1e7;
  if (!(scale > 0.5 && scale < 2)) fail("its scale factor is ", section.ieee(48));
  const std::string crs = "+proj=tmerc" + proj_term("lat_0", read_latitude(section, 39)) +
                          proj_term("lon_0", read_longitude(section, 43)) + proj_term("k", scale) +
                          proj_term("x_0", metres(52)) + proj_term("y_0", metres(56)) + read_earth(context).proj +
                          " +units=m";
  Placement placement = place_from(context.grid.layout, crs, {metres(69), metres(73)}, 10 * read_length(section, 61),
                                   10 * read_length(section, 65));
  if (section.size() >= 84 && section.number(77, 8) != 0 && !section.is_missing(77, 4))
    check_last_point(context, placement, {metres(77), metres(81)});
  return placement;
}

}  // namespace metcodes::grib2
