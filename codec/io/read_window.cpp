#include "codec/io/read_window.h"

#include <algorithm>

namespace metcodes {

Bytes ReadWindow::view(std::uint64_t offset, std::uint64_t count) {
  while (end_ < offset + count && !exhausted_) read_more(offset + count);
  if (offset >= end_) return {};
  return Bytes(buffer_).subspan(offset - start_, std::min(count, end_ - offset));
}

void ReadWindow::release_before(std::uint64_t offset) {
  released_ = std::max(released_, offset);
  if (released_ > end_) start_ = end_ = released_;
}

void ReadWindow::read_more(std::uint64_t wanted_end) {
  const std::size_t kept = end_ - released_;
  if (released_ - start_ >= kept) {  // moving less often than this keeps the cost linear
    std::copy_n(buffer_.data() + (released_ - start_), kept, buffer_.data());
    start_ = released_;
  }
  const std::size_t used = end_ - start_;
  const std::size_t count = std::clamp<std::uint64_t>(wanted_end - end_, chunk_, std::max(chunk_, used));
  if (buffer_.size() < used + count) buffer_.resize(used + count);
  const std::size_t read = source_.read_at(end_, std::span(buffer_).subspan(used, count));
  end_ += read;
  exhausted_ = read < count;
}

}  // namespace metcodes
