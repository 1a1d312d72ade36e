// The fast path for PNG streams, and the one wrapper of libdeflate. libpng keeps several copies of a row, and the
// encoders of large fields write the whole image as one.
#pragma once

#include <optional>

#include "codec/grib2/paged_bytes.h"

namespace metcodes::grib2 {

/// The `height` rows of a PNG stream that is not interlaced, one after another. `pixel_octets` is 1 to 4, and 1 for
/// pixels of less than an octet. Empty for a stream with anything amiss, on which libpng has the last word.
std::optional<PagedBytes> inflate_png_rows(Bytes stream, std::size_t row_octets, std::size_t height,
                                           unsigned pixel_octets);

}  // namespace metcodes::grib2
