// Template 3.140.
#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {

Placement place_lambert_azimuthal(const GridContext& context) {
  const Section& section = context.section;
  return place_projected(
      context,
      "+proj=laea" + proj_term("lat_0", read_latitude(section, 47)) + proj_term("lon_0", read_longitude(section, 51)),
      56);
}

}  // namespace metcodes::grib2
