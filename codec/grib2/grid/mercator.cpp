// Template 3.10.
#include "codec/grib2/grid/templates.h"
#include "codec/grib2/grid/writing.h"

namespace metcodes::grib2 {
namespace {

// La2 and Lo2 on the map, on the side of the antimeridian that `expected` is on; empty if they are not set.
// Real files have them wrong, so they never set the place.
std::optional<Point> read_last_point(const Section& section, const Projection& map, Point expected) {
  if (section.number(52, 8) == 0) return std::nullopt;
  try {
    const Point last = map.forward({read_longitude(section, 56), read_latitude(section, 52)});
    return Point{expected.x + std::remainder(last.x - expected.x, 360 * map.forward({1, 0}).x), last.y};
  } catch (const DecodeError&) {
    return std::nullopt;
  }
}

}  // namespace

Placement place_mercator(const GridContext& context) {
  const Section& section = context.section;
  const std::string projection = "+proj=merc" + proj_term("lat_ts", read_latitude(section, 48));
  Placement placement = place_projected(context, projection + " +lon_0=0", 65);
  const Projection map(placement.crs);
  const bool claims_a_turn = section.s32(61) != 0 && !section.is_missing(61, 4);
  const Point expected = last_point_of(context.grid.layout, placement);
  const auto last = read_last_point(section, map, expected);
  const bool is_in_last_pixel =
      last && std::hypot((last->x - expected.x) / placement.step_x, (last->y - expected.y) / placement.step_y) < 0.5;
  if (claims_a_turn && !is_in_last_pixel) fail("its rows are at an angle to the equator");
  if (last) check_last_point(context, placement, *last);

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

void write_mercator(GridDraft& draft) {
  draft.set_place(39, draft.first_point());
  draft.set_latitude(48, draft.terms.number("lat_ts"));
  draft.set_place(52, draft.last_point());
  draft.section.set(61, 4, 0);
  draft.set_lengths(65, draft.terms.has("lat_ts") ? 1 : draft.terms.scale());
}

}  // namespace metcodes::grib2
