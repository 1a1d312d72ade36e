// Files that are compressed with gzip, bzip2 or xz, and ZIP files of one product.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "codec/io/byte_source.h"

namespace metcodes::driver {

/// Whether a file's head is that of one of those.
bool is_packed(Bytes head);

/// The first `count` bytes that such a file holds, or as many as its first megabyte gives. Raises no error: a damaged
/// file gives what comes before the damage, and a ZIP file that is no delivery of products gives nothing.
std::vector<std::uint8_t> unpacked_head(const std::string& path, ByteSource& file, std::size_t count);

/// All that `file` holds; null if it is not packed. Warns if an end is lost, and throws if nothing can be trusted.
std::unique_ptr<ByteSource> unpacked(const std::string& path, ByteSource& file);

}  // namespace metcodes::driver
