#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace metcodes {

using Bytes = std::span<const std::uint8_t>;

/// The big-endian number in `count` (at most 8) bytes from `offset`, which must lie within `bytes`.
inline std::uint64_t big_endian(Bytes bytes, std::size_t offset, std::size_t count) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < count; ++i) value = value << 8 | bytes[offset + i];
  return value;
}

inline std::string_view as_text(Bytes bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }
inline Bytes as_bytes(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

}  // namespace metcodes
