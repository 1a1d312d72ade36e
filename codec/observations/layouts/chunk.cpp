#include "codec/observations/layouts/chunk.h"

namespace metcodes {
namespace {

// Seven bits a byte, lowest first; the eighth says that more follow.
void put_number(std::string& out, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7) out += static_cast<char>(number | 0x80);
  out += static_cast<char>(number);
}

std::uint64_t take_number(std::string_view& in) {
  std::uint64_t number = 0;
  for (unsigned shift = 0, byte = 0x80; byte >= 0x80; shift += 7, in.remove_prefix(1)) {
    byte = static_cast<unsigned char>(in.front());
    number |= std::uint64_t{byte & 0x7F} << shift;
  }
  return number;
}

}  // namespace

void Chunk::add(const Frame& frame, bool notes) {
  put_number(packed_, frame.offset - end_);
  put_number(packed_, frame.length);
  put_number(packed_, frame.number - number_);
  end_ = frame.offset + frame.length;
  number_ = frame.number;
  bytes_ += frame.length;
  if (!notes) return;
  for (const std::string* text : {&frame.heading, &frame.damage}) {
    put_number(packed_, text->size());
    packed_ += *text;
  }
}

void Chunk::hold_window(RowWindow part, const std::vector<std::uint64_t>& all_rows) {
  window = part;
  subsets = 1;
  values = std::numeric_limits<std::uint64_t>::max();
  for (const std::uint64_t count : all_rows) rows.push_back(window.share_of(count));
}

std::uint64_t Chunk::made_bytes() const {
  std::uint64_t bytes = 0;
  for (const auto& batch : made) bytes += batch ? batch->memory() : 0;
  return bytes;
}

std::uint64_t Chunk::memory() const {
  return sizeof(Chunk) + packed_.capacity() + rows.capacity() * sizeof(std::uint64_t) + made_bytes();
}

std::vector<Frame> Chunk::frames(Code code, bool notes) const {
  std::vector<Frame> frames;
  std::uint64_t end = 0, number = 0;
  for (std::string_view rest = packed_; !rest.empty();) {
    Frame& frame = frames.emplace_back();
    frame.code = code;
    frame.offset = end + take_number(rest);
    frame.length = take_number(rest);
    frame.number = number += take_number(rest);
    end = frame.offset + frame.length;
    if (!notes) continue;
    for (std::string* text : {&frame.heading, &frame.damage}) {
      const std::size_t length = take_number(rest);
      *text = rest.substr(0, length);
      rest.remove_prefix(length);
    }
  }
  return frames;
}

}  // namespace metcodes
