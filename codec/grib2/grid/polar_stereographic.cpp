// Template 3.20.
#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {

Placement place_polar_stereographic(const GridContext& context) {
  const Section& section = context.section;
  constexpr int kSouthPole = 0x80;  // flag table 3.5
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

}  // namespace metcodes::grib2
