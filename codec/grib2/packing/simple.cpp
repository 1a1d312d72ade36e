// Template 5.0.
#include "codec/grib2/packing/scaling.h"
#include "codec/grib2/packing/templates.h"
#include "codec/grib2/packing/writing.h"

namespace metcodes::grib2 {

std::unique_ptr<Unpacker> unpack_simple(PackedField& field) {
  const Scaling scaling = read_scaling(field.section);
  if (scaling.width == 0) return constant_values(scaling);
  return scaled_bits(scaling, std::move(field.data), scaling.width, field.count);
}

void pack_simple(FieldDraft& draft) {
  draft.section.set(10, 2, 0);
  draft.out.data_size = (draft.count * draft.rule.width + 7) / 8;
  draft.out.write_data = [present = PresentValues(draft)](const ByteSink& sink) {
    if (present.rule.width != 0) present.write_codes(present.rule.width, sink);
  };
}

}  // namespace metcodes::grib2
