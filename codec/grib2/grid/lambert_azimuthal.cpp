// Template 3.140.
#include "codec/grib2/grid/templates.h"
#include "codec/grib2/grid/writing.h"

namespace metcodes::grib2 {

Placement place_lambert_azimuthal(const GridContext& context) {
  const Section& section = context.section;
  return place_projected(
      context,
      "+proj=laea" + proj_term("lat_0", read_latitude(section, 47)) + proj_term("lon_0", read_longitude(section, 51)),
      56);
}

void write_lambert_azimuthal(GridDraft& draft) {
  draft.set_place(39, draft.first_point());
  draft.set_latitude(47, draft.terms.number("lat_0"));
  draft.set_longitude(51, draft.terms.number("lon_0"));
  draft.set_lengths(56);
}

}  // namespace metcodes::grib2
