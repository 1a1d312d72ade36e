// CREX text to rows. The input's length chooses the layout. observation_seeds.py writes seeds.
#include "tests/fuzz/read_layers.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  metcodes::fuzz::read_layers(metcodes::Code::crex, {data, size}, static_cast<unsigned>(size));
  return 0;
}
