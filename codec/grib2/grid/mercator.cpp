// Template 3.10.
#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {
namespace {

// Whether La2 and Lo2 are in the last pixel. Real files have them wrong, so they never set the place.
bool last_point_fits(const GridContext& context, const Projection& map, const Placement& placement) {
  const Layout& layout = context.grid.layout;
  const double x = placement.west + (layout.scanning.westward() ? 0.5 : layout.width - 0.5) * placement.step_x;
  const double y = placement.north - (layout.scanning.northward() ? 0.5 : layout.height - 0.5) * placement.step_y;
  try {
    const Point last = map.forward({read_longitude(context.section, 56), read_latitude(context.section, 52)});
    return std::hypot(std::remainder(last.x - x, 360 * map.forward({1, 0}).x) / placement.step_x,
                      (last.y - y) / placement.step_y) < 0.5;
  } catch (const DecodeError&) {
    return false;
  }
}

}  // namespace

Placement place_mercator(const GridContext& context) {
  const Section& section = context.section;
  const std::string projection = "+proj=merc" + proj_term("lat_ts", read_latitude(section, 48));
  Placement placement = place_projected(context, projection + " +lon_0=0", 65);
  const Projection map(placement.crs);
  const bool claims_a_turn = section.s32(61) != 0 && !section.is_missing(61, 4);
  if (claims_a_turn && !last_point_fits(context, map, placement)) fail("its rows are at an angle to the equator");

  // No transformation reaches the part of a raster that lies past the edge of the map, so such a grid gets
  // its own central meridian.
  const double per_degree = map.forward({1, 0}).x;
  const double half_width = context.grid.layout.width * placement.step_x / 2;
  const double centre = (placement.west + half_width) / per_degree;
  if (std::abs(centre) + (half_width - placement.step_x / 2) / per_degree <= 180) return placement;
  const double meridian = std::round(centre * 1e6) / 1e6;
  placement.crs =
      projection + proj_term("lon_0", std::remainder(meridian, 360)) + read_earth(context).proj + " +units=m";
  placement.west -= meridian * per_degree;
  return placement;
}

}  // namespace metcodes::grib2
