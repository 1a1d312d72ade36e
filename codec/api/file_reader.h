// What the public functions share.
#pragma once

#include <fstream>

#include "codec/api/metcodes.h"
#include "codec/calendar.h"
#include "codec/io/scanner.h"
#include "codec/limits.h"

namespace metcodes {

/// Runs `work`, and turns what it throws into an Error whose text begins with `place`.
template <typename Work>
auto or_error(const std::string& place, const Work& work) {
  try {
    return work();
  } catch (const std::exception& error) {
    throw Error(place + ": " + error.what());
  }
}

inline std::optional<Instant> to_instant(Time time) {
  return time == kNoTime ? std::nullopt : std::optional(Instant(Instant::duration(time)));
}

/// A file's messages of two codes, with the rule for bad ones.
class FileReader final : public ByteSource {
 public:
  FileReader(const std::string& path, Code code, Code other_code, const ProblemHandler& on_problem);

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override;

  const std::string& path() const { return path_; }
  const Limits& limits() const { return limits_; }

  /// Moves to the next complete message.
  bool next(Frame& frame);

  /// The file and the message, for an error's text.
  std::string place(const Frame& frame) const { return path_ + ": " + where(frame); }

  /// Runs `work`. If it throws, reports that as the message's problem and returns false.
  bool attempt(const Frame& frame, const std::function<void()>& work);

  /// For a file that gave nothing.
  [[noreturn]] void fail_as_unreadable(const std::string& codes) const;

  /// Tells the handler, or throws Error if there is none.
  void report(const std::string& problem);
  bool had_problem() const { return had_problem_; }

  /// Tells the handler, if there is one, of something that skips nothing.
  void warn(const std::string& text) const {
    if (on_problem_) on_problem_(path_ + ": " + text);
  }

 private:
  std::string path_;
  Code code_, other_code_;
  const ProblemHandler& on_problem_;
  Limits limits_;
  std::ifstream file_;
  Scanner scanner_;
  bool had_problem_ = false;
};

}  // namespace metcodes
