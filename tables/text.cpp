#include "tables/text.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace metcodes::tables {
namespace {

using namespace std::string_view_literals;

constexpr char32_t kReplacement = 0xFFFD;

/// Bytes 0x80 to 0x9F, where Windows-1252 differs from Latin-1.
constexpr std::u16string_view kWindows1252 =
    u"\u20AC\uFFFD\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\uFFFD\u017D\uFFFD"
    u"\uFFFD\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A\u0153\uFFFD\u017E\u0178";

bool is_scalar(char32_t point) { return point < 0xD800 || (point > 0xDFFF && point <= 0x10FFFF); }

void append(std::string& text, char32_t point) {
  constexpr std::array<unsigned, 4> kLead = {0, 0xC0, 0xE0, 0xF0};
  const int more = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
  text += static_cast<char>(kLead[more] | point >> (6 * more));
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | (point >> (6 * i) & 0x3F));
}

/// The length of the UTF-8 character that starts `text`; 0 if there is none.
std::size_t character_size(std::string_view text) {
  constexpr std::array<char32_t, 4> kSmallest = {0, 0x80, 0x800, 0x10000};
  const unsigned char lead = text[0];
  if (lead < 0x80) return 1;
  const std::size_t more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
  if (more == 0 || lead >= 0xF8 || more >= text.size()) return 0;
  char32_t point = lead & (0x3F >> more);
  for (const unsigned char next : text.substr(1, more)) {
    if (next >> 6 != 2) return 0;
    point = point << 6 | (next & 0x3F);
  }
  return point >= kSmallest[more] && is_scalar(point) ? more + 1 : 0;
}

std::string from_wide(std::string_view bytes, std::size_t unit_size, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    char32_t value = 0;
    for (std::size_t i = 0; i < unit_size && at + unit_size <= bytes.size(); ++i) {
      value = value << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : unit_size - 1 - i)]);
    }
    return value;
  };
  std::string text;
  for (std::size_t at = 0; at + unit_size <= bytes.size(); at += unit_size) {
    char32_t point = unit(at);
    if (point >> 10 == 0xD800 >> 10 && unit(at + unit_size) >> 10 == 0xDC00 >> 10) {
      at += unit_size;
      point = 0x10000 + ((point & 0x3FF) << 10) + (unit(at) & 0x3FF);
    }
    append(text, is_scalar(point) ? point : kReplacement);
  }
  return text;
}

std::string narrowed(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return from_wide(bytes, 4, false);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return from_wide(bytes, 4, true);
  if (bytes.size() < 2) return std::string(bytes);
  // With no mark, UTF-16 shows in the zero half of its first character.
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == '\0') return from_wide(bytes, 2, false);
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == '\0') return from_wide(bytes, 2, true);
  return std::string(bytes);
}

std::string shifted(std::string_view text, char first, char last, int by) {
  std::string result(text);
  for (char& c : result) {
    if (c >= first && c <= last) c = static_cast<char>(c + by);
  }
  return result;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const auto space : {" "sv, "\t"sv, "\n"sv, "\r"sv, "\xC2\xA0"sv}) {
      while (text.starts_with(space)) text.remove_prefix(space.size());
      while (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos; text.remove_prefix(end + 1)) {
    pieces.push_back(text.substr(0, end));
  }
  pieces.push_back(text);
  return pieces;
}

std::vector<std::string_view> words(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (std::size_t at = 0; (at = text.find_first_not_of(separators, at)) != std::string_view::npos;) {
    pieces.push_back(text.substr(at, text.find_first_of(separators, at) - at));
    at += pieces.back().size();
  }
  return pieces;
}

std::string single_spaced(std::string_view text) {
  std::string result;
  for (const auto word : words(trimmed(text))) result.append(result.empty() ? "" : " ").append(word);
  return result;
}

std::string upper_case(std::string_view text) { return shifted(text, 'a', 'z', 'A' - 'a'); }

std::string lower_case(std::string_view text) { return shifted(text, 'A', 'Z', 'a' - 'A'); }

bool all_digits(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) { return c >= '0' && c <= '9'; });
}

std::size_t edit_distance(std::string_view one, std::string_view other) {
  std::vector<std::size_t> costs(other.size() + 1);
  std::iota(costs.begin(), costs.end(), 0);
  for (const char letter : one) {
    std::size_t diagonal = costs[0]++;
    for (std::size_t at = 1; at < costs.size(); ++at)
      diagonal = std::exchange(
          costs[at], std::min({costs[at] + 1, costs[at - 1] + 1, diagonal + (letter == other[at - 1] ? 0 : 1)}));
  }
  return costs.back();
}

std::string as_utf8(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t size = character_size(text);
    const unsigned char byte = text[0];
    if (size == 0) append(result, byte < 0xA0 ? kWindows1252[byte - 0x80] : byte);
    result += text.substr(0, size);
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return result;
}

std::string plain_text(std::string_view bytes) {
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  const std::string narrow = narrowed(bytes);
  std::string_view rest = narrow;
  while (rest.starts_with(kMark)) rest.remove_prefix(kMark.size());
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);  // DOS's end of file
  std::string text;
  text.reserve(rest.size());
  char previous = 0;
  for (const char c : rest) {
    if (c != '\n' || previous != '\r') text += c == '\r' ? '\n' : c;
    previous = c;
  }
  return text;
}

}  // namespace metcodes::tables
