#include "sql/load/input/input_stream.h"

#include <algorithm>
#include <cstring>

namespace metcodes::sql {
namespace {

constexpr std::size_t kBufferSize = 64 << 10;
constexpr std::size_t kLongestStep = 16 << 20;

}  // namespace

std::size_t InputStream::fill(std::span<std::uint8_t> room) {
  if (at_end_ || fault_) return 0;
  room = room.first(std::min(room.size(), kLongestStep));
  const std::size_t size = room.size();
  produce(room);
  const std::size_t count = size - room.size();
  at_end_ = count == 0;
  if (observer_) observer_(count);
  produced_ += count;
  return count;
}

Bytes InputStream::peek(std::size_t wanted) {
  while (unread_.size() < wanted && !at_end_ && !fault_) {
    const std::size_t kept = unread_.size();
    if (kept != 0) std::memmove(buffer_.data(), unread_.data(), kept);
    buffer_.resize(std::max(buffer_.size(), kept + kBufferSize));
    unread_ = Bytes(buffer_).first(kept);
    const std::size_t count = fill(std::span(buffer_).subspan(kept));
    unread_ = Bytes(buffer_).first(kept + count);
  }
  return unread_;
}

bool InputStream::skip(std::uint64_t count) {
  while (count != 0 && !peek(1).empty()) {
    const std::size_t step = std::min<std::uint64_t>(count, unread_.size());
    unread_ = unread_.subspan(step);
    count -= step;
  }
  return count == 0;
}

bool InputStream::skip_zeros() {
  while (!peek(1).empty()) {
    unread_ = {std::find_if(unread_.begin(), unread_.end(), [](std::uint8_t byte) { return byte != 0; }),
               unread_.end()};
    if (!unread_.empty()) return true;
  }
  return false;
}

std::size_t InputStream::read(std::span<std::uint8_t> out) {
  std::size_t count = std::min(out.size(), unread_.size());
  std::copy_n(unread_.begin(), count, out.begin());
  unread_ = unread_.subspan(count);
  while (count < out.size() && !at_end_ && !fault_) count += fill(out.subspan(count));
  return count;
}

}  // namespace metcodes::sql
