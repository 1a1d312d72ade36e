// Puts a field's sections together as a message.
#pragma once

#include "codec/grib2/field.h"
#include "codec/grib2/value_writer.h"

namespace metcodes::grib2 {

/// Gives the message's bytes to `write`, in order. `field` has its discipline and its sections 1, 3 and 4.
/// Throws DecodeError, before it writes, if the data are too long for a section.
void write_message(const Field& field, const PackedValues& values, const ByteSink& write);

}  // namespace metcodes::grib2
