#include "sql/command/console.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <iomanip>
#include <iostream>

#include "codec/error.h"
#include "sql/postgres/address.h"

namespace metcodes::sql {
namespace {

std::string clock_text(double seconds) {
  const auto whole = static_cast<std::uint64_t>(std::min(seconds, 1e9));
  const auto two_digits = [](std::uint64_t part) { return concat(part / 10, part % 10); };
  const std::string rest = ":" + two_digits(whole % 60);
  return whole < 3600 ? concat(whole / 60, rest) : concat(whole / 3600, ":", two_digits(whole / 60 % 60), rest);
}

}  // namespace

std::string grouped(std::uint64_t number) {
  std::string text = std::to_string(number);
  for (std::size_t at = text.size(); at > 3; at -= 3) text.insert(at - 3, ",");
  return text;
}

std::string counted(std::uint64_t number, const std::string& noun) {
  return grouped(number) + " " + noun + (number == 1 ? "" : "s");
}

std::string size_text(double bytes) {
  constexpr std::array kUnits{"kB", "MB", "GB", "TB"};
  std::size_t unit = 0;
  for (bytes /= 1000; bytes >= 1000 && unit + 1 < kUnits.size(); bytes /= 1000) ++unit;
  return concat(std::fixed, std::setprecision(1), bytes, " ", kUnits[unit]);
}

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' '; }, '?');
  return text;
}

Console::Console() : is_terminal_(isatty(STDERR_FILENO) != 0), start_(Clock::now()) {}

void Console::report(const std::string& problem) {
  clear_progress();
  std::cerr << "metcodes: " + printable(postgres::hide_passwords(problem)) + "\n";
}

void Console::show_progress(std::uint64_t bytes, std::uint64_t total, std::uint64_t messages) {
  constexpr double kSecondsBetween = 0.2;
  if (!is_terminal_ || bytes == 0) return;
  const double elapsed = seconds();
  if (elapsed < next_showing_) return;
  next_showing_ = elapsed + kSecondsBetween;
  const double rate = static_cast<double>(bytes) / elapsed;
  std::string line = concat(size_text(bytes), "  ", counted(messages, "message"), "  ", size_text(rate), "/s");
  if (total >= bytes)
    line = concat(100 * bytes / total, "%  ", line, "  ", clock_text((total - bytes) / rate), " left");
  line.resize(std::max(line.size(), shown_length_), ' ');
  shown_length_ = line.size();
  std::cerr << "\r" + line;
}

void Console::clear_progress() {
  if (shown_length_ != 0) std::cerr << '\r' << std::setw(static_cast<int>(shown_length_)) << ' ' << '\r';
  shown_length_ = 0;
}

}  // namespace metcodes::sql
