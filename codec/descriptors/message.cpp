#include "codec/descriptors/message.h"

#include <algorithm>

#include "codec/descriptors/operators.h"
#include "codec/descriptors/text.h"
#include "codec/io/bit_reader.h"
#include "codec/io/unpack_numbers.h"

namespace metcodes {

void Message::numbers(const Slot& slot, std::uint32_t first, std::span<double> out) const {
  if (!slot.varies()) {
    std::ranges::fill(out, slot.value);
    return;
  }
  const double power = power_of_ten(std::abs(slot.size));
  const Scaling scaling{slot.value, slot.size < 0 ? power : 1, slot.size > 0 ? power : 1, !slot.never_missing};
  unpack_numbers(data, slot.bit + std::uint64_t{first} * slot.spread, slot.spread, scaling, out);
}

bool Message::text(const Slot& slot, std::uint32_t index, std::string& out) const {
  const auto length = static_cast<std::size_t>(slot.size);
  const std::size_t start = out.size();
  const std::uint64_t bit = slot.bit + (slot.varies() ? std::uint64_t{index} * length * 8 : 0);
  const std::uint8_t* const bytes = data.data() + bit / 8;
  out.resize(start + length);
  if (const unsigned shift = bit % 8; shift == 0) {
    std::copy_n(bytes, length, out.data() + start);
  } else {
    for (std::size_t i = 0; i < length; ++i)
      out[start + i] = static_cast<char>(bytes[i] << shift | bytes[i + 1] >> (8 - shift));
  }
  tidy_text(out, start);
  return out.size() > start;
}

}  // namespace metcodes
