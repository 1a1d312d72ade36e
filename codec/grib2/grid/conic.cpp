// Templates 3.30 and 3.31, which differ only in their projection.
#include "codec/grib2/grid/templates.h"
#include "codec/grib2/grid/writing.h"

namespace metcodes::grib2 {
namespace {

// Encoders give Dx and Dy on the map, also where LaD is not a standard parallel.
Placement place_conic(const GridContext& context, const std::string& projection) {
  const Section& section = context.section;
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

// LaD is a standard parallel, so that the grid lengths are the same on the map and on the Earth there.
void write_conic(GridDraft& draft) {
  const ProjTerms& terms = draft.terms;
  const double first = terms.number("lat_1");
  const double second = terms.number("lat_2", terms.text("proj") == "lcc" ? first : 0);
  draft.set_place(39, draft.first_point());
  draft.set_latitude(48, first);
  draft.set_longitude(52, terms.number("lon_0"));
  draft.set_lengths(56, terms.scale());
  draft.section.set(64, 1, first + second < 0 ? kSouthPole : 0);
  draft.set_latitude(66, first);
  draft.set_latitude(70, second);
  draft.set_latitude(74, -90);  // the southern pole of a projection that is not oblique
  draft.set_longitude(78, 0);
}

}  // namespace metcodes::grib2
