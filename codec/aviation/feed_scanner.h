// Finds a file's messages as Scanner does, and its METARs and TAFs in the text between them.
#pragma once

#include <deque>

#include "codec/aviation/splitter.h"

namespace metcodes::aviation {

class FeedScanner {
 public:
  FeedScanner(ByteSource& source, GribBytes grib_bytes, Dating dating)
      : scanner_(source, grib_bytes), splitter_(dating) {}

  /// As Scanner::next. A report's bytes are those that Splitter makes, so there are not Frame::length of them.
  /// If the file starts as prose, reports count only under a heading.
  bool next(Frame& frame);

  const Dater& dater() const { return splitter_.dater(); }

 private:
  struct Found {
    Frame frame;
    std::string bytes;
  };

  void read_text();

  Scanner scanner_;
  Splitter splitter_;
  std::deque<Found> found_;
  std::string bytes_;
  bool is_at_message_ = false, has_text_ = false;
};

}  // namespace metcodes::aviation
