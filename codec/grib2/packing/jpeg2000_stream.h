#pragma once

#include "codec/io/bytes.h"

namespace metcodes::grib2 {

/// The JPEG 2000 code stream in `data`, with its markers checked for what OpenJPEG lets pass: it allocates for every
/// tile and precinct that is declared, and makes up the values of absent tiles. Throws DecodeError.
Bytes checked_code_stream(Bytes data, std::uint32_t values);

/// Whether a checked stream's image starts at the origin, is `width` samples wide, and is within reach of OpenJPEG's
/// decode area.
bool is_plain_image(Bytes stream, std::uint64_t width);

}  // namespace metcodes::grib2
