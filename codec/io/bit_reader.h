#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#include "codec/io/bytes.h"

namespace metcodes {

/// The widest field that one 8-byte load holds at any bit offset.
inline constexpr unsigned kMaxSingleLoadBits = 57;

/// The 8 bytes at `bytes` as a big-endian number.
inline std::uint64_t load_big_endian(const std::uint8_t* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return std::endian::native == std::endian::little ? __builtin_bswap64(word) : word;
}

/// The `width` (0 to 64) bits from bit `position`, most significant first. Bits past the end read as 0,
/// so the caller checks lengths; it need not pad.
inline std::uint64_t read_bits(Bytes bytes, std::uint64_t position, unsigned width) {
  const std::uint64_t first = position / 8;
  if (width - 1 < kMaxSingleLoadBits && first + 8 <= bytes.size()) [[likely]]
    return load_big_endian(bytes.data() + first) << (position % 8) >> (64 - width);
  std::uint64_t value = 0;
  for (std::uint64_t bit = position; bit < position + width; ++bit)
    value = value << 1 | (bit / 8 < bytes.size() ? bytes[bit / 8] >> (7 - bit % 8) & 1U : 0U);
  return value;
}

/// `width` (0 to 64) one bits: the usual mark of a missing value.
constexpr std::uint64_t all_ones(unsigned width) { return width == 0 ? 0 : ~std::uint64_t{0} >> (64 - width); }

}  // namespace metcodes
