// A descriptor list with its sequences written out and its replications bracketed.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/error.h"
#include "codec/limits.h"
#include "tables/table_set.h"

namespace metcodes {

using tables::Descriptor;

/// A fixed replication of at most this many values is written out, and so becomes columns.
inline constexpr std::uint32_t kMostValuesWrittenOut = 64;

/// CREX's C01, C02 and C07 are not BUFR's 2 01, 2 02 and 2 07, so tokens hold them with this added to X.
inline constexpr unsigned kCrexOperatorShift = 50;

/// A descriptor that none of a message's tables has.
struct UnknownDescriptor : DecodeError {
  UnknownDescriptor(Descriptor unknown, const tables::TableSet& tables)
      : DecodeError(tables.explain_unknown(unknown)), descriptor(unknown) {}

  Descriptor descriptor;
};

struct Token {
  enum class Kind : std::uint8_t {
    element,
    operation,
    open,   ///< of a replication; `descriptor` is its factor if it is delayed
    close,  ///< of the innermost open one
    turn    ///< before each copy of a replication that is written out; `count` is the number of tokens back to the
            ///< turn before, or 0 for the first
  };

  Kind kind = Kind::element;
  /// Whether it is quality information: from the first quality operator on, to the end of the group that holds it.
  bool in_quality = false;
  Descriptor descriptor;
  std::uint32_t count = 0;   ///< of a fixed replication; 0 for a delayed one
  Descriptor sequence;       ///< the innermost one that holds an element, if any
  std::uint32_t member = 0;  ///< its place there, from 1

  bool operator==(const Token&) const = default;
};

struct Expansion {
  std::vector<Token> tokens;
  int valid_until = 255;  ///< the last master version known to expand the same
};

/// Throws DecodeError for an unknown sequence, a replication that overruns its list, or a breach of `limits`.
Expansion expand(std::span<const Descriptor> descriptors, const tables::TableSet& tables, const Limits& limits);

}  // namespace metcodes
