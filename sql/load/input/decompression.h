// A compressed stream as the bytes that it stands for.
#pragma once

#include <memory>

#include "sql/load/input/input_stream.h"

namespace metcodes::sql {

/// The rest of `packed`, which must outlive the result, if it is compressed with gzip, bzip2, xz, zstd, lz4 or
/// compress. Otherwise null. Streams that are joined are read as one.
std::unique_ptr<InputStream> decompressed(InputStream& packed);

}  // namespace metcodes::sql
