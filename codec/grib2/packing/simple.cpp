// Template 5.0.
#include "codec/grib2/packing/scaling.h"
#include "codec/grib2/packing/templates.h"

namespace metcodes::grib2 {

std::unique_ptr<Unpacker> unpack_simple(PackedField& field) {
  const Scaling scaling = read_scaling(field.section);
  if (scaling.width == 0) return constant_values(scaling);
  return scaled_bits(scaling, std::move(field.data), scaling.width, field.count);
}

}  // namespace metcodes::grib2
