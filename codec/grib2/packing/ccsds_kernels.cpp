#include "codec/grib2/packing/ccsds_kernels.h"

#include <algorithm>
#include <array>

#include "codec/io/bit_reader.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/grib2/packing/ccsds_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// This file is read once for each target, and they share the tables.
#ifndef METCODES_CCSDS_TABLES
#define METCODES_CCSDS_TABLES
namespace metcodes::grib2 {
namespace {

constexpr unsigned kMostLowBits = 24;  // with a high part of 8 bits, in 32

// For each octet, the place after each of its ones, an octet each, from the least significant.
constexpr auto kOnes = [] {
  std::array<std::uint64_t, 256> table{};
  for (unsigned octet = 0; octet < table.size(); ++octet)
    for (unsigned bit = 0, found = 0; bit < 8; ++bit)
      if ((octet << bit & 0x80) != 0) table[octet] |= std::uint64_t{bit + 1} << (8 * found++);
  return table;
}();

// Brings four fields to the top of four lanes.
struct alignas(16) Spreader {
  std::array<std::uint8_t, 16> order;
  std::array<std::uint32_t, 4> shifts;
};

// By the fields' width, and the bit of its octet at which the first starts.
constexpr auto kSpreaders = [] {
  std::array<std::array<Spreader, 8>, kMostLowBits + 1> table{};
  for (unsigned width = 0; width < table.size(); ++width) {
    for (unsigned at = 0; at < 8 * 16; ++at) {
      const unsigned phase = at / 16, lane = at % 16 / 4, bit = phase + lane * width;
      table[width][phase].order[at % 16] = static_cast<std::uint8_t>(bit / 8 + 3 - at % 4);
      table[width][phase].shifts[lane] = bit % 8;
    }
  }
  return table;
}();

// An error within reach of both ends of the range is mapped to 0, -1, 1, -2 ...; a larger one counts from the nearer
// end.
inline std::uint32_t next_sample(std::uint32_t previous, std::uint32_t mapped, std::uint32_t largest) {
  const std::uint32_t flip = previous > largest / 2 ? largest : 0;
  return mapped <= 2 * (previous ^ flip) ? previous + (mapped >> 1 ^ (0 - (mapped & 1))) : mapped ^ flip;
}

}  // namespace
}  // namespace metcodes::grib2
#endif

HWY_BEFORE_NAMESPACE();
namespace metcodes::grib2::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
std::size_t split_blocks(Bytes /*stream*/, std::uint64_t& /*position*/, unsigned /*option_width*/,
                         std::size_t /*block_size*/, std::span<std::uint32_t> /*out*/) {
  return 0;
}

std::size_t add_errors(std::uint32_t /*largest*/, std::span<std::uint32_t> /*interval*/) { return 1; }
#else
namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t kLongestBlock = 64, kOctetsAStep = 7, kMostSteps = 4;  // so that a place fits an octet

// Notes, from `ends[1]` on, the place after each one from bit `position`. False if `count` of them are not near.
HWY_INLINE bool find_ones(const std::uint8_t* stream, std::uint64_t position, std::size_t count, std::uint8_t* ends) {
  constexpr std::uint64_t kEightInEach = 0x0808080808080808;
  std::uint64_t passed = 0;
  std::size_t found = 0;
  for (std::size_t step = 0; step < kMostSteps && found < count; ++step) {
    const std::uint64_t word = load_big_endian(stream + position / 8 + step * kOctetsAStep) << (position % 8);
#pragma GCC unroll 7
    for (unsigned i = 0; i < kOctetsAStep; ++i, passed += kEightInEach) {
      const unsigned octet = word >> (56 - 8 * i) & 0xff;
      const std::uint64_t places = kOnes[octet] + passed;
      std::memcpy(ends + 1 + found, &places, sizeof places);
      found += __builtin_popcount(octet);
    }
  }
  return found >= count;
}

// Each number is the gap between two ones, followed by its `low_bits` from bit `position`.
HWY_INLINE void join_parts(const std::uint8_t* ends, const std::uint8_t* stream, std::uint64_t position, int low_bits,
                           std::span<std::uint32_t> out) {
  const hn::Full128<std::uint32_t> words;
  const hn::Full128<std::uint8_t> octets;
  const hn::Full32<std::uint8_t> four;
  // Eight fields take whole octets, so every other four start alike.
  for (const std::size_t half : {0, 4}) {
    const std::uint64_t start = position + half * low_bits;
    const Spreader& spreader = kSpreaders[low_bits][start % 8];
    const auto order = hn::Load(octets, spreader.order.data());
    const auto shifts = hn::Load(words, spreader.shifts.data());
    const std::uint8_t* from = stream + start / 8;
    for (std::size_t i = half; i < out.size(); i += 8, from += low_bits) {
      const auto gaps = hn::LoadU(four, ends + i + 1) - hn::LoadU(four, ends + i) - hn::Set(four, 1);
      const auto low = hn::BitCast(words, hn::TableLookupBytes(hn::LoadU(octets, from), order)) << shifts;
      hn::StoreU(hn::ShiftLeftSame(hn::PromoteTo(words, gaps), low_bits) |
                     hn::ShiftRightSame(hn::ShiftRight<1>(low), 31 - low_bits),
                 words, out.data() + i);
    }
  }
}

std::size_t split_blocks(Bytes stream, std::uint64_t& position, unsigned option_width, std::size_t block_size,
                         std::span<std::uint32_t> out) {
  constexpr std::size_t kReach = 1 + kMostSteps * kOctetsAStep + kLongestBlock * kMostLowBits / 8 + 24;
  if (std::endian::native != std::endian::little || block_size % 8 != 0 || block_size > kLongestBlock) return 0;
  const auto most_low_bits = std::min<std::uint64_t>(kMostLowBits, all_ones(option_width) - 2);
  // The places of several blocks are found before any is used: a load can't take them straight from many small stores.
  struct Block {
    std::array<std::uint8_t, 1 + kLongestBlock + 8 * kOctetsAStep + 8> ends;
    std::uint64_t low_position;
    int low_bits;
  };
  std::array<Block, 8> blocks;
  std::size_t done = 0;
  for (std::size_t count = blocks.size(); count == blocks.size() && option_width > 1;) {
    std::uint64_t at = position;
    for (count = 0; count < blocks.size() && done + (count + 1) * block_size <= out.size(); ++count) {
      if (at / 8 + kReach > stream.size()) break;
      const std::uint64_t low_bits = (load_big_endian(stream.data() + at / 8) << (at % 8) >> (64 - option_width)) - 1;
      Block& block = blocks[count];
      if (low_bits > most_low_bits || !find_ones(stream.data(), at + option_width, block_size, block.ends.data()))
        break;
      block.ends[0] = 0;
      block.low_position = at + option_width + block.ends[block_size];
      block.low_bits = static_cast<int>(low_bits);
      at = block.low_position + low_bits * block_size;
    }
    position = at;
    for (std::size_t i = 0; i < count; ++i, done += block_size)
      join_parts(blocks[i].ends.data(), stream.data(), blocks[i].low_position, blocks[i].low_bits,
                 out.subspan(done, block_size));
  }
  return done;
}

// Sums the errors as if none came near an end of the range, and does eight again one by one where one does.
// Returns how many samples are done.
std::size_t add_errors(std::uint32_t largest, std::span<std::uint32_t> interval) {
  if (largest > INT32_MAX / 16) return 1;
  const hn::Full128<std::int32_t> lanes;
  const auto top = hn::Set(lanes, static_cast<std::int32_t>(largest));
  auto* const numbers = reinterpret_cast<std::int32_t*>(interval.data());
  auto last = hn::Set(lanes, numbers[0]);
  std::size_t done = 1;
  for (; done + 8 <= interval.size(); done += 8) {
    auto strays = hn::Zero(lanes);  // the bits of each sample, and of its mirror image about the one before
    const auto sum_four = [&](const std::int32_t* from) HWY_ATTR {
      const auto mapped = hn::LoadU(lanes, from);
      const auto error = hn::ShiftRight<1>(mapped) ^ hn::ShiftRight<31>(hn::ShiftLeft<31>(mapped));
      const auto pairs = error + hn::ShiftLeftLanes<1>(lanes, error),
                 sums = pairs + hn::ShiftLeftLanes<2>(lanes, pairs);
      const auto samples = last + sums, mirrored = samples - error - error;
      strays = strays | samples | mirrored;
      last = last + hn::Broadcast<3>(sums);
      return samples;
    };
    const auto first = sum_four(numbers + done), second = sum_four(numbers + done + 4);
    if (hn::AllTrue(lanes, hn::AndNot(top, strays) == hn::Zero(lanes))) [[likely]] {
      hn::StoreU(first, lanes, numbers + done);
      hn::StoreU(second, lanes, numbers + done + 4);
    } else {
      std::uint32_t sample = interval[done - 1];
      for (std::uint32_t& number : interval.subspan(done, 8)) number = sample = next_sample(sample, number, largest);
      last = hn::Set(lanes, static_cast<std::int32_t>(sample));
    }
  }
  return done;
}
#endif

// The compiler turns this into the vector instructions of each target.
std::uint32_t any_bits(std::span<const std::uint32_t> numbers) {
  std::uint32_t bits = 0;
  for (const std::uint32_t number : numbers) bits |= number;
  return bits;
}

}  // namespace metcodes::grib2::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace metcodes::grib2 {

HWY_EXPORT(split_blocks);
HWY_EXPORT(add_errors);
HWY_EXPORT(any_bits);

std::size_t read_split_blocks(Bytes stream, std::uint64_t& position, unsigned option_width, std::size_t block_size,
                              std::span<std::uint32_t> out) {
  return HWY_DYNAMIC_DISPATCH(split_blocks)(stream, position, option_width, block_size, out);
}

std::uint32_t bits_in_any(std::span<const std::uint32_t> numbers) { return HWY_DYNAMIC_DISPATCH(any_bits)(numbers); }

void undo_prediction(std::uint32_t largest, std::span<std::uint32_t> interval) {
  for (std::size_t i = HWY_DYNAMIC_DISPATCH(add_errors)(largest, interval); i < interval.size(); ++i)
    interval[i] = next_sample(interval[i - 1], interval[i], largest);
}

}  // namespace metcodes::grib2
#endif
