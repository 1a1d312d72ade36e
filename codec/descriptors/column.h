// The numbers of a slot in which the subsets of compressed data differ (regulation 94.6.3).
#pragma once

#include "codec/descriptors/message.h"
#include "codec/descriptors/operators.h"
#include "codec/io/bit_reader.h"
#include "codec/io/unpack_numbers.h"

namespace metcodes {

class PackedColumn {
 public:
  /// Fewer numbers than this come faster one at a time.
  static constexpr std::uint32_t kWorthVectors = 16;

  /// The slot must vary, and be no text.
  PackedColumn(const Message& message, const Slot& slot)
      : data_(message.data),
        bit_(slot.bit),
        width_(slot.spread),
        scaling_{slot.value, slot.size < 0 ? power_of_ten(-slot.size) : 1, slot.size > 0 ? power_of_ten(slot.size) : 1,
                 slot.width != 0} {
    // Some encoders, such as that of the NWS's soundings, compress the missing value as if it were a number.
    if (slot.width != 0)
      scaling_.also_missing = all_ones(slot.width) - read_bits(data_, bit_ - kSpreadBits - slot.width, slot.width);
  }

  /// That of a subset of the block, from 0; or kMissing.
  double operator[](std::uint64_t subset) const {
    return scaling_.number(read_bits(data_, bit_ + subset * width_, width_), width_);
  }

  void unpack(std::uint64_t first, std::span<double> out) const {
    unpack_numbers(data_, bit_ + first * width_, width_, scaling_, out);
  }

 private:
  Bytes data_;
  std::uint64_t bit_;
  unsigned width_;
  Scaling scaling_;
};

}  // namespace metcodes
