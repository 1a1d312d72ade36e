#pragma once

#include <cstdio>
#include <memory>
#include <vector>

#include "codec/io/byte_source.h"

namespace metcodes::driver {

/// Bytes that are written once, in order, and then read in any order. What does not fit a few megabytes of memory goes
/// to a temporary file that has no name, so that nothing is left behind.
class Spool final : public ByteSource {
 public:
  /// An error says that the bytes can't be `purpose` the temporary folder.
  explicit Spool(std::size_t most_in_memory = 32 << 20, const char* purpose = "unpacked into")
      : most_in_memory_(most_in_memory), purpose_(purpose) {}

  /// Throws if the temporary file can't take them.
  void append(Bytes bytes);
  /// Replaces some of those that have been appended.
  void overwrite(std::uint64_t offset, Bytes bytes);
  void truncate(std::uint64_t size) { size_ = std::min(size_, size); }
  std::uint64_t size() const { return size_; }

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override;

 private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  std::size_t most_in_memory_;
  const char* purpose_;
  std::vector<std::uint8_t> memory_;
  std::unique_ptr<std::FILE, Close> file_;  // holds what follows the bytes in memory
  std::uint64_t size_ = 0;
};

}  // namespace metcodes::driver
