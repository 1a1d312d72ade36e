#include "codec/io/scanner.h"

#include <algorithm>
#include <limits>

#include "codec/error.h"
#include "codec/io/gts_heading.h"

namespace metcodes {
namespace {

constexpr std::string_view kEnd = "7777";
constexpr std::size_t kSearchStep = 2048;
constexpr std::size_t kHeadingReach = 96;
constexpr std::uint64_t kLongestCrex = 16 << 20;
constexpr std::uint64_t kLongestDamage = 16 << 20;
constexpr std::uint64_t kLongestGrib2 = 1ULL << 40;
constexpr std::size_t kGrib2Section0 = 16;

std::string cut_short(std::uint64_t length) {
  return concat("it is cut short: the file ends before the ", length, " bytes that it declares");
}

// A message cut by just the length of those that follow it ends in their 7777.
bool ends_with_another_message(Code code, Bytes bytes) {
  const std::string_view text = as_text(bytes), indicator = text.substr(0, 4);
  const std::size_t length_at = code == Code::grib2 ? 8 : 4, length_size = code == Code::grib2 ? 8 : 3;
  for (std::size_t at = text.find(indicator, 4); at != std::string_view::npos && at + kGrib2Section0 < text.size();
       at = text.find(indicator, at + 1)) {
    if (signature_at(bytes.subspan(at)) == code && at + big_endian(bytes, at + length_at, length_size) == bytes.size())
      return true;
  }
  return false;
}

}  // namespace

std::string where(const Frame& frame) {
  return frame.number == 0 ? concat(code_name(frame.code), " message at byte ", frame.offset)
                           : concat("message ", frame.number, " at byte ", frame.offset);
}

Scanner::Scanner(ByteSource& source, GribBytes grib_bytes)
    : source_(source), grib_bytes_(grib_bytes), window_(source, grib_bytes == GribBytes::skip ? 8 << 10 : 256 << 10) {}

bool Scanner::next(Frame& frame) {
  if (!find_signature(position_, std::numeric_limits<std::uint64_t>::max(), frame.code, true)) return false;
  frame.offset = position_;
  const std::uint64_t reach = std::min<std::uint64_t>(frame.offset - gap_, kHeadingReach);
  // One bulletin may hold several messages; its heading stays in force until anything but padding comes between.
  if (const auto before = as_text(window_.view(frame.offset - reach, reach));
      before.find_first_not_of(std::string_view("\0 \r\n", 4)) != std::string_view::npos)
    heading_ = last_gts_heading(before);
  frame.heading = heading_;
  frame.damage.clear();
  frame.bytes = {};
  switch (frame.code) {
    case Code::bufr:
      measure_bufr(frame);
      break;
    case Code::crex:
      measure_crex(frame);
      break;
    case Code::grib1:
      measure_grib1(frame);
      break;
    case Code::grib2:
      measure_grib2(frame);
      break;
    case Code::metar:
    case Code::taf:
      break;
  }
  if (frame.damage.empty()) {
    frame.number = ++counts_.at(static_cast<std::size_t>(frame.code));
    position_ += frame.length;
  } else {
    // The next message may start inside the length that this one claims.
    frame.number = 0;
    std::uint64_t end = frame.offset + 4;
    Code following{};
    find_signature(end, frame.offset + kLongestDamage, following, false);
    frame.length = end - frame.offset;
    position_ = std::max(frame.offset + 4, end - std::min<std::uint64_t>(end, kHeadingReach));
  }
  gap_ = position_;
  text_ = frame.damage.empty() ? position_ : frame.offset + 4;
  if (!skips(frame)) frame.bytes = window_.view(frame.offset, frame.length);
  return true;
}

Bytes Scanner::next_text(std::uint64_t& offset) {
  if (text_ == position_) {
    release_gap(position_);
    Code following{};
    find_signature(position_, position_ + kHeadLength, following, false);
  }
  offset = text_;
  const Bytes text = window_.view(text_, std::min<std::uint64_t>(position_ - text_, 2 * kHeadLength));
  text_ += text.size();
  return text;
}

// Keeps what may be the next message's heading.
void Scanner::release_gap(std::uint64_t position) {
  window_.release_before(position - std::min<std::uint64_t>(position - gap_, kHeadingReach));
}

// Moves `position` to the next signature or, failing that, to the end of the source or about `limit`.
bool Scanner::find_signature(std::uint64_t& position, std::uint64_t limit, Code& code, bool release) {
  while (position < limit) {
    if (release) release_gap(position);
    const Bytes bytes = window_.view(position, kSearchStep);
    const std::size_t found = find_indicator(bytes);
    if (found < bytes.size()) {
      position += found;
      if (const auto signature = signature_at(window_.view(position, kSignatureLength))) {
        code = *signature;
        return true;
      }
      ++position;
    } else if (bytes.size() < kSearchStep) {
      position += bytes.size();
      return false;
    } else {
      position += kSearchStep - 3;  // an indicator may straddle two steps
    }
  }
  return false;
}

bool Scanner::skips(const Frame& frame) const {
  return grib_bytes_ == GribBytes::skip && (frame.code == Code::grib1 || frame.code == Code::grib2);
}

Bytes Scanner::peek(const Frame& frame, std::uint64_t offset, std::size_t count) {
  if (!skips(frame) || offset + count <= kSearchStep) return window_.view(frame.offset + offset, count);
  return Bytes(peeked_).first(source_.read_at(frame.offset + offset, std::span(peeked_).first(count)));
}

void Scanner::check_end(Frame& frame) {
  constexpr std::uint64_t kShortest = 24;
  if (frame.length < kShortest) {
    frame.damage = concat("it declares a length of only ", frame.length, " bytes");
    return;
  }
  const Bytes end = peek(frame, frame.length - kEnd.size(), kEnd.size());
  if (end.size() < kEnd.size())
    frame.damage = cut_short(frame.length);
  else if (as_text(end) != kEnd)
    frame.damage = concat("it is cut short or damaged: its ", frame.length, " bytes do not end in 7777");
  else if (!skips(frame) && ends_with_another_message(frame.code, window_.view(frame.offset, frame.length)))
    frame.damage = "it is cut short: another message starts inside it";
}

void Scanner::measure_bufr(Frame& frame) {
  const Bytes start = window_.view(frame.offset, 8);
  if (start.size() < 8) {
    frame.damage = "it is cut short inside section 0";
  } else if (const int edition = start[7]; edition < 2 || edition > 4) {
    frame.damage = concat("it is of BUFR edition ", edition, "; editions 2 to 4 can be read");
  } else {
    frame.length = big_endian(start, 4, 3);
    check_end(frame);
  }
}

// CREX declares no length. It ends at the first 7777 that follows a section's closing ++.
void Scanner::measure_crex(Frame& frame) {
  for (std::uint64_t reach = kSearchStep; reach <= kLongestCrex; reach *= 2) {
    const Bytes bytes = window_.view(frame.offset, reach);
    std::size_t next = 4 + find_indicator(bytes.subspan(4));
    while (next < bytes.size() && !signature_at(bytes.subspan(next)))
      next += 1 + find_indicator(bytes.subspan(next + 1));
    const std::string_view text = as_text(bytes.first(next));
    int sections = 0;
    for (std::size_t at = text.find("++"); at != std::string_view::npos; at = text.find("++", at + 2)) {
      const std::size_t word = text.find_first_not_of(" \t\r\n", at + 2);
      if (++sections >= 3 && word != std::string_view::npos && text.substr(word).starts_with(kEnd)) {
        frame.length = word + kEnd.size();
        return;
      }
    }
    if (text.size() < reach || window_.view(frame.offset + reach, 1).empty()) {
      frame.damage = "it is cut short: it does not end in ++ and 7777";
      return;
    }
  }
  frame.damage = concat("it is longer than ", kLongestCrex >> 20, " MiB, the most that is read of a CREX message");
}

void Scanner::measure_grib1(Frame& frame) {
  frame.length = big_endian(window_.view(frame.offset, 8), 4, 3);
  check_end(frame);
}

// Follows the chain of sections, so that a false length is found out before that many bytes are buffered.
void Scanner::measure_grib2(Frame& frame) {
  const Bytes start = window_.view(frame.offset, kGrib2Section0);
  if (start.size() < kGrib2Section0) {
    frame.damage = "it is cut short inside section 0";
    return;
  }
  frame.length = big_endian(start, 8, 8);
  if (frame.length > kLongestGrib2) {
    frame.damage = concat("it declares an impossible length of ", frame.length, " bytes");
    return;
  }
  constexpr std::size_t kSectionHeader = 5;
  for (std::uint64_t at = kGrib2Section0; at + kEnd.size() < frame.length;) {
    const Bytes header = peek(frame, at, kSectionHeader);
    if (header.size() < kSectionHeader) {
      frame.damage = cut_short(frame.length);
      return;
    }
    const std::uint64_t length = big_endian(header, 0, 4);
    if (header[4] < 1 || header[4] > 7 || length < kSectionHeader || at + length + kEnd.size() > frame.length) {
      frame.damage = concat("it is cut short or damaged: no section fits at its octet ", at + 1);
      return;
    }
    at += length;
  }
  check_end(frame);
}

}  // namespace metcodes
