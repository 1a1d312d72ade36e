#include "driver/source/vsi_source.h"

#include <utility>

#include "driver/source/remote_headers.h"
#include "driver/source/unpacking.h"

namespace metcodes::driver {

VsiSource::VsiSource(const std::string& path) : path_(path), file_(path), in_its_place_(unpacked(path, file_)) {}

void VsiSource::expect_headers() {
  if (!std::exchange(expects_headers_, true) && !in_its_place_) in_its_place_ = with_remote_headers(path_, file_);
}

}  // namespace metcodes::driver
