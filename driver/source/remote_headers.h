// An index as wgrib2 writes it, NAME.idx, says where a remote file's messages start. It only decides what is fetched
// ahead: the headers are then found and read as in any file, so an index that is stale or wrong costs only time.
#pragma once

#include <memory>
#include <string>

#include "driver/source/vsi_file.h"

namespace metcodes::driver {

/// The same bytes as `file`, which must outlive it, with the headers of its GRIB2 messages at hand.
/// Null if the file is local or has no index.
std::unique_ptr<ByteSource> with_remote_headers(const std::string& path, VsiFile& file);

}  // namespace metcodes::driver
