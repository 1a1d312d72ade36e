// Bytes that are read once and in order: a file, or what is unpacked from another such stream.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "codec/io/bytes.h"

namespace metcodes::sql {

/// Why a stream ends early.
struct Fault {
  enum class Kind {
    cut,      ///< the bytes that it is made from end too soon
    damaged,  ///< a checksum follows its data, so the bytes after the first `verified` may be wrong
    other
  };
  std::string cause;
  Kind kind = Kind::other;
  std::uint64_t verified = 0;
};

/// When reading fails, the bytes end there and `fault` says why, so the messages before that place are not lost.
class InputStream {
 public:
  InputStream() = default;
  InputStream(const InputStream&) = delete;
  InputStream& operator=(const InputStream&) = delete;
  virtual ~InputStream() = default;

  /// The next bytes: at least `wanted`, unless the stream ends first. They are valid until the next peek or read.
  Bytes peek(std::size_t wanted);

  /// Passes over `count` bytes, and says whether there were so many.
  bool skip(std::uint64_t count);

  /// Passes over zeros, and says whether anything follows.
  bool skip_zeros();

  /// The count is short only where the stream ends.
  std::size_t read(std::span<std::uint8_t> out);

  std::uint64_t position() const { return produced_ - unread_.size(); }
  const std::optional<Fault>& fault() const { return fault_; }

  /// `observer` is told the size of each piece that the stream makes, and may throw.
  void observe(std::function<void(std::size_t)> observer) { observer_ = std::move(observer); }

 protected:
  /// Writes to the start of `room`, which is under 4 GiB, and moves that start. Writing nothing ends the stream.
  virtual void produce(std::span<std::uint8_t>& room) = 0;

  void end_with(Fault fault) { fault_ = std::move(fault); }
  std::uint64_t produced() const { return produced_; }

 private:
  std::size_t fill(std::span<std::uint8_t> room);

  std::vector<std::uint8_t> buffer_;
  Bytes unread_;  // of the buffer
  std::uint64_t produced_ = 0;
  bool at_end_ = false;
  std::optional<Fault> fault_;
  std::function<void(std::size_t)> observer_;
};

}  // namespace metcodes::sql
