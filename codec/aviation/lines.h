// Cuts text into lines as the code forms see them: in capitals, with single spaces, and ended by any line end or "=".
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "codec/io/bytes.h"

namespace metcodes::aviation {

struct Line {
  enum class End : std::uint8_t { line, report, bulletin };

  std::string_view text;  ///< a byte that is no printable ASCII is a question mark
  std::uint64_t offset = 0, end_offset = 0;
  End end = End::line;
  bool is_indented = false, has_lower_case = false;
};

/// It can be copied, to go on from the same place later.
class LineCutter {
 public:
  /// Takes bytes from the front of `text`, which starts at `offset`, until a line is complete; false if they run out
  /// before that. The line lasts until the next call.
  bool next(Bytes& text, std::uint64_t& offset, Line& line);

  /// The unfinished line, as the last of a bulletin.
  Line finish(std::uint64_t offset) { return complete(Line::End::bulletin, offset); }

 private:
  static constexpr std::size_t kLongestLine = 2048, kLongestGroup = 128;

  Line complete(Line::End end, std::uint64_t offset);
  void skip_byte_order_mark(Bytes& text, std::uint64_t& offset);

  std::array<char, kLongestLine + kLongestGroup + 4> letters_{};
  std::size_t size_ = 0;
  std::uint64_t start_ = 0;
  bool is_indented_ = false, has_lower_case_ = false, follows_odd_byte_ = false, is_utf_16_ = false;
};

}  // namespace metcodes::aviation
