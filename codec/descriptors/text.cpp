#include "codec/descriptors/text.h"

#include <algorithm>
#include <string_view>

namespace metcodes {
namespace {

unsigned byte_at(std::string_view text, std::size_t at) { return static_cast<unsigned char>(text[at]); }

// The length of the character that `text` starts, which may reach past its end; 0 if it is not UTF-8 (RFC 3629).
std::size_t character_length(std::string_view text) {
  const unsigned lead = byte_at(text, 0);
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  unsigned low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  unsigned high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  for (std::size_t at = 1; at < std::min(length, text.size()); ++at, low = 0x80, high = 0xBF)
    if (byte_at(text, at) < low || byte_at(text, at) > high) return 0;
  return length;
}

// How much of `text` is UTF-8, or npos if it is Latin-1. A field's width may cut the last character.
std::size_t utf8_length(std::string_view text) {
  bool beyond_ascii = false;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t length = character_length(text.substr(at));
    if (length == 0) return std::string_view::npos;
    if (at + length > text.size()) return beyond_ascii ? at : std::string_view::npos;
    beyond_ascii |= length > 1;
    at += length;
  }
  return text.size();
}

}  // namespace

void tidy_text(std::string& text, std::size_t start) {
  const std::size_t first = text.find_first_not_of(std::string_view(" \0", 2), start);
  text.erase(start, first == std::string::npos ? first : first - start);
  text.resize(std::min(text.find('\0', start), text.size()));
  while (text.size() > start && (text.back() == ' ' || text.back() == '\xFF')) text.pop_back();

  const std::string_view added = std::string_view(text).substr(start);
  if (const std::size_t length = utf8_length(added); length != std::string_view::npos) {
    text.resize(start + length);
    return;
  }
  const std::string latin1(added);
  text.resize(start);
  for (const unsigned char byte : latin1) {
    if (byte >= 0x80) text += static_cast<char>(0xC0 | byte >> 6);
    text += static_cast<char>(byte >= 0x80 ? 0x80 | (byte & 0x3F) : byte);
  }
}

}  // namespace metcodes
