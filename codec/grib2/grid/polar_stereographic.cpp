// Template 3.20.
#include "codec/grib2/grid/templates.h"
#include "codec/grib2/grid/writing.h"

namespace metcodes::grib2 {

Placement place_polar_stereographic(const GridContext& context) {
  const Section& section = context.section;
  // Encoders mark the south by the flag, by the sign of LaD, or by both.
  const double true_scale = read_latitude(section, 48);
  const bool is_flagged = (section.u8(64) & kSouthPole) != 0 && !section.is_missing(64, 1);
  const double sign = is_flagged || true_scale < 0 ? -1 : 1;
  if (true_scale == 0) fail("its grid length is given at the equator, which is in neither hemisphere");
  return place_projected(context,
                         "+proj=stere" + proj_term("lat_0", sign * 90) +
                             proj_term("lat_ts", sign * std::abs(true_scale)) +
                             proj_term("lon_0", read_longitude(section, 52)),
                         56);
}

void write_polar_stereographic(GridDraft& draft) {
  const ProjTerms& terms = draft.terms;
  const double pole = terms.number("lat_0"), true_scale = terms.number("lat_ts", pole);
  if (std::abs(pole) != 90) fail("its stereographic projection is not about a pole");
  draft.set_place(39, draft.first_point());
  draft.set_latitude(48, std::copysign(true_scale, pole));
  draft.set_longitude(52, terms.number("lon_0"));
  draft.set_lengths(56, std::abs(true_scale) == 90 ? terms.scale() : 1);
  draft.section.set(64, 1, pole < 0 ? kSouthPole : 0);
}

}  // namespace metcodes::grib2
