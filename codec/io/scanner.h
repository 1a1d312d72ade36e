#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "codec/io/read_window.h"
#include "codec/io/signature.h"

namespace metcodes {

/// One message as it lies in a file.
struct Frame {
  Code code = Code::bufr;
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
  std::uint64_t number = 0;  ///< from 1 over the file's complete messages of this code; 0 if damaged
  std::string heading;       ///< the GTS abbreviated heading before it, such as "ISMD01 OKPR 211200"
  std::string damage;        ///< why the message is not complete; empty if it is
  Bytes bytes;               ///< valid until the scanner moves on; if damaged, what there is before the next message
};

/// "message 12 at byte 40960", or "BUFR message at byte 40960" for a damaged one, which has no number.
std::string where(const Frame& frame);

/// Whether a scanner hands out the bytes of GRIB messages.
enum class GribBytes {
  read,  ///< the source is read once, in order, and may be a pipe
  skip   ///< Frame::bytes stays empty and only section headers are read; the source must seek
};

/// Finds the messages of every code among whatever else a file holds.
class Scanner {
 public:
  Scanner(ByteSource& source, GribBytes grib_bytes);

  /// Moves to the next message, complete or damaged. False at the end. Throws only what the source throws.
  bool next(Frame& frame);

  /// Gives the next piece of what lies before the next message, valid until the scanner moves on. It is empty when
  /// that message or the end is reached. A damaged message's bytes come again here, since text may follow its cut.
  Bytes next_text(std::uint64_t& offset);

 private:
  bool find_signature(std::uint64_t& position, std::uint64_t limit, Code& code, bool release);
  void release_gap(std::uint64_t position);
  void measure_bufr(Frame& frame);
  void measure_crex(Frame& frame);
  void measure_grib1(Frame& frame);
  void measure_grib2(Frame& frame);
  void check_end(Frame& frame);
  Bytes peek(const Frame& frame, std::uint64_t offset, std::size_t count);
  bool skips(const Frame& frame) const;

  ByteSource& source_;
  GribBytes grib_bytes_;
  ReadWindow window_;
  std::uint64_t position_ = 0;
  std::uint64_t gap_ = 0;   // where the search for the next message began
  std::uint64_t text_ = 0;  // what next_text has not yet given
  std::string heading_;
  std::array<std::uint64_t, 4> counts_{};
  std::array<std::uint8_t, 8> peeked_{};
};

}  // namespace metcodes
