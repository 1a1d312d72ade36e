// Template 3.10.
#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {

Placement place_mercator(const GridContext& context) {
  const Section& section = context.section;
  if (section.s32(61) != 0 && !section.is_missing(61, 4)) fail("its rows are at an angle to the equator");
  const std::string projection = "+proj=merc" + proj_term("lat_ts", read_latitude(section, 48));
  Placement placement = place_projected(context, projection + " +lon_0=0", 65);

  // No transformation reaches the part of a raster that lies past the edge of the map, so such a grid gets
  // its own central meridian.
  const double per_degree = Projection(placement.crs).forward({1, 0}).x;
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
