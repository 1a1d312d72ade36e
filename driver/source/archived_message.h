// The original of a GRIB2 message in an archive, read through GDAL's own GeoPackage or PostgreSQL driver.
#pragma once

#include <memory>
#include <string>

#include "codec/io/byte_source.h"

namespace metcodes::driver {

/// The bytes are in memory, and the archive is closed again. Throws if they are missing or don't match their hash.
std::shared_ptr<ByteSource> archived_message(const std::string& archive, std::uint64_t message_id);

}  // namespace metcodes::driver
