// Templates 3.30 and 3.31, which differ only in their projection.
#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {
namespace {

// Encoders give Dx and Dy on the map, also where LaD is not a standard parallel.
Placement place_conic(const GridContext& context, const std::string& projection) {
  const Section& section = context.section;
  constexpr int kBipolar = 0x40;  // flag table 3.5
  if ((section.u8(64) & kBipolar) != 0 && !section.is_missing(64, 1)) fail("its projection is bipolar");
  const double first_parallel = read_latitude(section, 66);
  const double origin = section.is_missing(48, 4) ? first_parallel : read_latitude(section, 48);
  return place_projected(context,
                         projection + proj_term("lat_0", origin) + proj_term("lon_0", read_longitude(section, 52)) +
                             proj_term("lat_1", first_parallel) + proj_term("lat_2", read_latitude(section, 70)),
                         56);
}

}  // namespace

Placement place_lambert_conformal(const GridContext& context) { return place_conic(context, "+proj=lcc"); }

Placement place_albers(const GridContext& context) { return place_conic(context, "+proj=aea"); }

}  // namespace metcodes::grib2
