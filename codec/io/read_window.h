#pragma once

#include <cstdint>
#include <vector>

#include "codec/io/byte_source.h"

namespace metcodes {

/// A buffer that slides forward over a source and reads each byte once, in order, so the source may be a pipe.
class ReadWindow {
 public:
  /// It reads `chunk` bytes ahead at a time.
  ReadWindow(ByteSource& source, std::size_t chunk) : source_(source), chunk_(chunk) {}

  /// `count` bytes from `offset`, or fewer where the source ends; valid until the next call.
  /// Memory grows with the bytes that are present, not with `count`.
  Bytes view(std::uint64_t offset, std::uint64_t count);

  /// Promises that nothing before `offset` will be viewed again. Bytes not yet read are skipped.
  void release_before(std::uint64_t offset);

 private:
  void read_more(std::uint64_t wanted_end);

  ByteSource& source_;
  std::size_t chunk_;
  std::vector<std::uint8_t> buffer_;
  std::uint64_t start_ = 0;  // of the buffer in the source
  std::uint64_t end_ = 0;    // of the bytes read
  std::uint64_t released_ = 0;
  bool exhausted_ = false;
};

}  // namespace metcodes
