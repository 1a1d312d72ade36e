#include "codec/io/unpack.h"

#include "codec/io/bit_reader.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/io/unpack.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace metcodes::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
std::size_t unpack_eights(Bytes /*bytes*/, std::uint64_t /*position*/, unsigned /*width*/,
                          std::span<std::uint32_t> /*out*/) {
  return 0;
}
#else
namespace hn = hwy::HWY_NAMESPACE;

// Eight fields take exactly `width` bytes, so one byte shuffle and one set of shifts serve every eight.
// Returns how many values it wrote: it stops where a 16-byte load would pass the end.
std::size_t unpack_eights(Bytes bytes, std::uint64_t position, unsigned width, std::span<std::uint32_t> out) {
  const hn::Full128<std::uint32_t> words;
  const hn::Full128<std::uint8_t> octets;
  const auto phase = static_cast<unsigned>(position % 8);
  const unsigned second_half = (phase + 4 * width) / 8;
  alignas(16) std::uint8_t order[32];
  alignas(16) std::uint32_t shifts[8];
  for (unsigned lane = 0; lane < 8; ++lane) {
    const unsigned bit = phase + lane * width;
    shifts[lane] = bit % 8;
    for (unsigned byte = 0; byte < 4; ++byte)
      order[lane * 4 + byte] = static_cast<std::uint8_t>(bit / 8 - (lane < 4 ? 0 : second_half) + 3 - byte);
  }
  const auto low_order = hn::Load(octets, order), high_order = hn::Load(octets, order + 16);
  const auto low_shifts = hn::Load(words, shifts), high_shifts = hn::Load(words, shifts + 4);
  const int down = 32 - static_cast<int>(width);
  std::size_t done = 0;
  for (std::uint64_t at = position / 8; done + 8 <= out.size() && at + second_half + 16 <= bytes.size();
       done += 8, at += width) {
    const auto low = hn::TableLookupBytes(hn::LoadU(octets, bytes.data() + at), low_order);
    const auto high = hn::TableLookupBytes(hn::LoadU(octets, bytes.data() + at + second_half), high_order);
    hn::StoreU(hn::ShiftRightSame(hn::BitCast(words, low) << low_shifts, down), words, out.data() + done);
    hn::StoreU(hn::ShiftRightSame(hn::BitCast(words, high) << high_shifts, down), words, out.data() + done + 4);
  }
  return done;
}
#endif

}  // namespace metcodes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace metcodes {

HWY_EXPORT(unpack_eights);

void unpack_bits_scalar(Bytes bytes, std::uint64_t position, unsigned width, std::span<std::uint32_t> out) {
  for (std::uint32_t& value : out) {
    value = static_cast<std::uint32_t>(read_bits(bytes, position, width));
    position += width;
  }
}

void unpack_bits(Bytes bytes, std::uint64_t position, unsigned width, std::span<std::uint32_t> out) {
  constexpr unsigned kWidestInALane = 25;  // with up to 7 bits before it, in 32
  constexpr std::size_t kWorthTheSetUp = 32;
  std::size_t done = 0;
  if (width >= 1 && width <= kWidestInALane && out.size() >= kWorthTheSetUp)
    done = HWY_DYNAMIC_DISPATCH(unpack_eights)(bytes, position, width, out);
  unpack_bits_scalar(bytes, position + done * width, width, out.subspan(done));
}

}  // namespace metcodes
#endif
