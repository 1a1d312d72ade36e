// Finds the messages in the input. observation_seeds.py writes seeds.
#include "codec/io/scanner.h"

#include <cstdlib>

#include "codec/error.h"
#include "codec/messages/message_decoder.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace metcodes;
  const Bytes file(data, size);
  first_code(file);
  for (const GribBytes grib_bytes : {GribBytes::read, GribBytes::skip}) {
    MemorySource source(file);
    Scanner scanner(source, grib_bytes);
    std::uint64_t end = 0;
    Header header;
    for (Frame frame; scanner.next(frame);) {
      if (frame.offset < end || frame.offset + frame.length > size) std::abort();
      if (!frame.bytes.empty() && as_text(frame.bytes) != as_text(file.subspan(frame.offset, frame.length)))
        std::abort();
      end = frame.offset + (frame.damage.empty() ? frame.length : 1);
      if (!frame.damage.empty() || frame.bytes.empty()) continue;
      if (!as_text(frame.bytes).ends_with("7777")) std::abort();
      try {
        if (frame.code == Code::bufr || frame.code == Code::crex) read_header(frame.code, frame.bytes, header);
      } catch (const DecodeError&) {
        continue;
      }
    }
  }
  return 0;
}
