// The bytes of a file or pipe, as they lie.
#pragma once

#include <chrono>
#include <functional>
#include <string>

#include "codec/io/decompressor.h"
#include "sql/load/input/input_stream.h"

namespace metcodes::sql {

inline constexpr const char* kStandardInput = "-";

/// The system could not open or read a file. Unlike bad content, this may pass with no change to the file.
class UnreadableFile : public InputError {
 public:
  using InputError::InputError;
};

class InputFile final : public InputStream {
 public:
  /// `before_waiting` is called whenever a pipe has kept us waiting for a moment. Throws UnreadableFile.
  InputFile(const std::string& path, std::function<void()> before_waiting);
  ~InputFile() override;

  bool is_regular() const { return is_regular_; }
  std::uint64_t consumed() const { return produced(); }

 private:
  void produce(std::span<std::uint8_t>& room) override;
  void wait_for_input();

  std::function<void()> before_waiting_;
  std::chrono::steady_clock::duration waited_{};
  int descriptor_ = -1;
  bool is_regular_ = false;
};

}  // namespace metcodes::sql
