#include "codec/aviation/feed_scanner.h"

#include <utility>

#include "codec/aviation/recognition.h"

namespace metcodes::aviation {

bool FeedScanner::next(Frame& frame) {
  while (found_.empty() && !is_at_message_) read_text();
  if (found_.empty()) {
    is_at_message_ = false;
    return scanner_.next(frame);
  }
  frame = std::move(found_.front().frame);
  bytes_ = std::move(found_.front().bytes);
  frame.bytes = as_bytes(bytes_);
  found_.pop_front();
  return true;
}

void FeedScanner::read_text() {
  const Splitter::Sink keep = [this](const Frame& frame) {
    found_.push_back({frame, std::string(as_text(frame.bytes))});
  };
  std::uint64_t offset = 0;
  const Bytes text = scanner_.next_text(offset);
  is_at_message_ = text.empty();
  if (std::exchange(has_text_, !text.empty()) && is_at_message_) splitter_.finish(keep);
  if (is_at_message_) return;
  if (offset == 0 && content_of(text) == Content::other_text) splitter_.keep_to_bulletins();
  splitter_.read(text, offset, keep);
}

}  // namespace metcodes::aviation
