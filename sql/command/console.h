#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace metcodes::sql {

/// "12,345"
std::string grouped(std::uint64_t number);

/// "1 message", "12,345 messages"
std::string counted(std::uint64_t number, const std::string& noun);

/// "12.3 MB"
std::string size_text(double bytes);

/// File names and messages may hold control characters, which a terminal would obey.
std::string printable(std::string text);

/// Standard error: problems, and on a terminal one line of progress below them.
class Console {
 public:
  Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { clear_progress(); }

  void report(const std::string& problem);

  /// Cheap to call often. `total` is 0 if it is not known.
  void show_progress(std::uint64_t bytes, std::uint64_t total, std::uint64_t messages);
  void clear_progress();

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;

  bool is_terminal_;
  std::size_t shown_length_ = 0;
  Clock::time_point start_;
  double next_showing_ = 0;
};

}  // namespace metcodes::sql
