#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "codec/io/byte_source.h"
#include "codec/io/decompressor.h"

namespace metcodes::sql {

inline constexpr const char* kStandardInput = "-";

/// A file or pipe, decompressed if need be. It must be read once and in order. When reading fails, the bytes end
/// there and `error` says why, so the messages before that place are not lost.
class InputFile final : public ByteSource {
 public:
  /// `before_waiting` is called whenever a pipe has kept us waiting for a moment.
  InputFile(const std::string& path, std::function<void()> before_waiting);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile() override;

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override;

  const std::string& error() const { return error_; }
  Compression compression() const { return compression_; }
  bool is_regular() const { return is_regular_; }
  bool is_zip() const { return is_zip_; }

  /// Reads to the end, and returns how many bytes come before the first compressed stream that is damaged, if any.
  /// A checksum follows its data, so a damaged stream gives wrong bytes before it gives an error.
  std::optional<std::uint64_t> find_damage();

  /// How much has been read, before decompression.
  std::uint64_t consumed() const { return consumed_; }

 private:
  void open(const std::string& path);
  void wait_for_input();
  bool refill(std::size_t wanted);
  void fill(std::span<std::uint8_t>& out);
  bool start_next_stream();
  void decompress(std::span<std::uint8_t>& out, bool has_input);

  std::function<void()> before_waiting_;
  std::chrono::steady_clock::duration waited_{};
  int descriptor_ = -1;
  bool is_regular_ = false, is_zip_ = false, at_end_ = false;
  Compression compression_ = Compression::none;
  std::unique_ptr<Decompressor> decompressor_;
  std::vector<std::uint8_t> buffer_;
  Bytes unread_;  // of the buffer
  std::uint64_t consumed_ = 0, position_ = 0;
  std::uint64_t decompressed_ = 0, verified_ = 0;
  bool is_damaged_ = false;
  std::string error_;
};

}  // namespace metcodes::sql
