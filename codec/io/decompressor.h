#pragma once

#include <memory>
#include <span>
#include <stdexcept>

#include "codec/io/bytes.h"

namespace metcodes {

/// A file that can't be read to its end. The text names the cause; the caller adds the path.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class Compression { none, gzip, bzip2, xz };

inline constexpr std::size_t kMagicLength = 6;

/// By the first kMagicLength bytes of a stream.
Compression compression_of(Bytes head);

/// Reads one compressed stream.
class Decompressor {
 public:
  static std::unique_ptr<Decompressor> make(Compression compression);

  Decompressor() = default;
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;
  virtual ~Decompressor() = default;

  /// Moves the starts of `in` and `out`, each under 4 GiB, past what it has used and made, also when it throws
  /// InputError. True at the end of the stream.
  virtual bool run(Bytes& in, std::span<std::uint8_t>& out) = 0;
};

}  // namespace metcodes
