// Templates 3.1 and 3.41: latitude and longitude on a rotated sphere.
#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {

std::string rotated_crs(LonLat southern_pole, const Earth& earth) {
  return "+proj=ob_tran +o_proj=longlat +o_lon_p=0" + proj_term("o_lat_p", 0 - southern_pole.latitude) +
         proj_term("lon_0", southern_pole.longitude) + earth.proj;
}

Placement place_rotated(const GridContext& context) {
  const Section& section = context.section;
  // Encoders disagree on whether the angle is an integer or a floating-point number, and on its axis.
  if (section.s32(81) != 0 && !section.is_missing(81, 4)) fail("it has an angle of rotation about the new pole");
  const double unit = read_angle_unit(section);
  const LonLat pole{read_longitude(section, 77, unit), read_latitude(section, 73, unit)};
  Placement placement = place_latitude_longitude(context);
  placement.crs = rotated_crs(pole, read_earth(context));
  return placement;
}

}  // namespace metcodes::grib2
