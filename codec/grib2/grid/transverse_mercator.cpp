// Template 3.12.
#include "codec/grib2/grid/templates.h"
#include "codec/grib2/grid/writing.h"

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

void write_transverse_mercator(GridDraft& draft) {
  const ProjTerms& terms = draft.terms;
  const auto set_point = [&](std::size_t octet, Point metres) {
    draft.section.set_signed(octet, 4, metres.x * 100, "an easting in centimetres");
    draft.section.set_signed(octet + 4, 4, metres.y * 100, "a northing in centimetres");
  };
  draft.set_latitude(39, terms.number("lat_0"));
  draft.set_longitude(43, terms.number("lon_0"));
  draft.section.set_ieee(48, static_cast<float>(terms.scale()));
  set_point(52, {terms.number("x_0"), terms.number("y_0")});
  draft.set_lengths(61, 10);  // in centimetres
  set_point(69, draft.first_point());
  set_point(77, draft.last_point());
}

}  // namespace metcodes::grib2
