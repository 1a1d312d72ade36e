// Templates 3.1 and 3.41: latitude and longitude on a rotated sphere.
#include "codec/grib2/grid/templates.h"
#include "codec/grib2/grid/writing.h"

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

void write_rotated(GridDraft& draft) {
  const ProjTerms& terms = draft.terms;
  if (terms.text("o_proj") != "longlat" || !terms.has("o_lat_p")) fail("its projection is oblique");
  // PROJ has many ways to say one rotation, so it is asked where the pole and the origin are.
  const auto pole = draft.map.inverse({0, -90}), origin = draft.map.inverse({0, 0});
  if (!pole || !origin) fail("its rotation is impossible");
  const LonLat southern_pole{std::abs(pole->latitude) > 90 - 1e-6 ? terms.number("lon_0") : pole->longitude,
                             pole->latitude};
  const Earth earth{.proj = proj_term("a", terms.major()) + proj_term("b", terms.minor())};
  write_corners(draft, Projection(rotated_crs(southern_pole, earth)).forward(*origin).x);
  draft.set_latitude(73, southern_pole.latitude);
  draft.set_longitude(77, southern_pole.longitude);
  draft.section.set(81, 4, 0);
}

}  // namespace metcodes::grib2
