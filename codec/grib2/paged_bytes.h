#pragma once

#include <memory>
#include <vector>

#include "codec/grib2/field.h"

namespace metcodes::grib2 {

/// Bytes of a file that are read when they are first viewed, so that a window of a field costs only its own rows.
class PagedBytes {
 public:
  /// `extent` lies within `source`, which must outlive this.
  PagedBytes(ByteSource& source, Extent extent);

  /// `size` bytes for a decompressor to fill through `writable`.
  explicit PagedBytes(std::uint64_t size);

  /// Up to `count` bytes from `offset`; valid as long as this is.
  Bytes view(std::uint64_t offset, std::uint64_t count);
  Bytes all() { return view(0, size()); }
  std::span<std::uint8_t> writable() { return {bytes_.get(), extent_.length}; }
  std::uint64_t size() const { return extent_.length; }

 private:
  ByteSource* source_ = nullptr;
  Extent extent_;
  std::unique_ptr<std::uint8_t[]> bytes_;
  std::vector<bool> is_read_;
};

}  // namespace metcodes::grib2
