#include "codec/descriptors/message.h"

#include <algorithm>

#include "codec/descriptors/column.h"
#include "codec/descriptors/text.h"

namespace metcodes {

void Message::numbers(const Slot& slot, std::uint32_t first, std::span<double> out) const {
  if (!slot.varies()) {
    std::ranges::fill(out, slot.value);
    return;
  }
  PackedColumn(*this, slot).unpack(first, out);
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
