#pragma once

#include <cstdint>

#include "codec/io/signature.h"

namespace metcodes {

/// XXH3's 128 bits of a message. Archives hold them, so they must never change.
struct MessageHash {
  std::uint64_t high = 0, low = 0;

  /// The `message_id` column: 63 of the bits.
  std::int64_t id() const { return static_cast<std::int64_t>(low >> 1); }
  bool operator==(const MessageHash&) const = default;
};

/// CREX is hashed without its blanks and line ends, which a transfer may change. A METAR or TAF is hashed as
/// aviation::Splitter writes it, with its date, but not with where its keyword stood, nor whether that was SPECI.
MessageHash hash_message(Code code, Bytes bytes);

}  // namespace metcodes
