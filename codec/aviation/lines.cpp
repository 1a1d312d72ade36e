#include "codec/aviation/lines.h"

#include <algorithm>
#include <utility>

namespace metcodes::aviation {
namespace {

// The GTS opens a bulletin with SOH and ends it with ETX. In the United States a report may open with RS.
constexpr std::uint8_t kStartOfHeading = 0x01, kEndOfText = 0x03, kRecordSeparator = 0x1E, kNoBreakSpace = 0xA0;

// Copies for as long as the bytes are as they should come out, which in most lines is to the end.
std::size_t copy_plain(Bytes text, char previous, char* out) {
  std::size_t count = 0;
  for (; count < text.size(); ++count) {
    const std::uint8_t byte = text[count];
    const std::uint8_t least = previous == ' ' ? '!' : ' ';
    if (byte < least || byte > 'Z' || byte == '=') break;
    out[count] = previous = static_cast<char>(byte);
  }
  return count;
}

}  // namespace

bool LineCutter::next(Bytes& text, std::uint64_t& offset, Line& line) {
  if (offset == 0) skip_byte_order_mark(text, offset);
  std::size_t at = 0, size = size_;
  const auto finish = [&](Line::End end) {
    size_ = size;
    text = text.subspan(at);
    line = complete(end, offset += at);
    return true;
  };
  while (at < text.size()) {
    const std::uint8_t byte = text[at++];
    if (byte > ' ' && byte <= '~' && byte != '=') {
      if (size == 0) start_ = offset + at - 1;
      // An odd byte beside a group does no harm; inside one it may stand for anything.
      if (std::exchange(follows_odd_byte_, false) && size != 0 && letters_[size - 1] != ' ') letters_[size++] = '?';
      const bool is_lower_case = byte >= 'a' && byte <= 'z';
      has_lower_case_ |= is_lower_case;
      letters_[size++] = static_cast<char>(is_lower_case ? byte - ('a' - 'A') : byte);
      if (size >= kLongestLine + kLongestGroup) return finish(Line::End::line);
      const std::size_t room = std::min(text.size() - at, kLongestLine - std::min(size, kLongestLine));
      const std::size_t copied = copy_plain(text.subspan(at, room), letters_[size - 1], &letters_[size]);
      at += copied;
      size += copied;
    } else if (byte == ' ' || byte == '\t' || byte == kNoBreakSpace) {
      if (size >= kLongestLine) return finish(Line::End::line);
      if (size == 0) is_indented_ = true;
      if (size != 0 && letters_[size - 1] != ' ') letters_[size++] = ' ';
    } else if (byte == '\n' || byte == '\r' || byte == '\f') {
      if (size != 0) return finish(Line::End::line);
      is_indented_ = false;
    } else if (byte == '=' || byte == kRecordSeparator) {
      return finish(Line::End::report);
    } else if (byte == kStartOfHeading || byte == kEndOfText) {
      return finish(Line::End::bulletin);
    } else if (byte != 0 || !is_utf_16_) {
      follows_odd_byte_ = true;
    }
  }
  size_ = size;
  text = {};
  offset += at;
  return false;
}

Line LineCutter::complete(Line::End end, std::uint64_t offset) {
  std::string_view text(letters_.data(), std::exchange(size_, 0));
  if (text.ends_with(' ')) text.remove_suffix(1);
  return {text, start_, offset, end, std::exchange(is_indented_, false), std::exchange(has_lower_case_, false)};
}

// Reports are ASCII, so in UTF-16 every other byte is zero.
void LineCutter::skip_byte_order_mark(Bytes& text, std::uint64_t& offset) {
  is_utf_16_ = as_text(text).starts_with("\xFF\xFE") || as_text(text).starts_with("\xFE\xFF");
  offset = is_utf_16_ ? 2 : 0;
  text = text.subspan(offset);
}

}  // namespace metcodes::aviation
