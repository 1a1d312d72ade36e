#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "codec/io/bytes.h"

namespace metcodes {

/// Where a file's bytes come from. One thread uses it at a time.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// Fills `out` from `offset` and returns the count, which is short only where the bytes end.
  /// Throws when reading fails.
  virtual std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) = 0;
};

/// Bytes in memory, which must outlive it.
class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(Bytes bytes) : bytes_(bytes) {}

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override {
    if (offset >= bytes_.size()) return 0;
    const std::size_t count = std::min<std::size_t>(out.size(), bytes_.size() - offset);
    std::copy_n(bytes_.data() + offset, count, out.data());
    return count;
  }

 private:
  Bytes bytes_;
};

}  // namespace metcodes
