// A decoded BUFR or CREX message.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "codec/descriptors/header.h"

namespace metcodes {

struct Plan;

inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

/// In compressed data, the bits that say how wide an element's increments are.
inline constexpr unsigned kSpreadBits = 6;

/// One place in the expanded template: a value that all subsets of its block share, or a column of compressed
/// data, which is unpacked only when someone asks for it.
struct Slot {
  static constexpr std::uint32_t kNone = ~std::uint32_t{0};

  double value;         ///< the shared number or kMissing; of a column, what its increments are added to
  std::uint32_t step;   ///< in the plan
  std::uint32_t about;  ///< the slot, within the block, that this one qualifies; or kNone
  std::uint32_t bit;    ///< where a text or the increments start in Message::data
  std::int16_t size;    ///< a text's length in bytes, or a column's scale
  std::uint8_t spread;  ///< the bits of each increment; 1 for a text that each subset has its own of; 0 if shared
  bool is_text : 1;
  /// The bits of a column's minimum, which with the six of `spread` precedes the increments; 0 if it is never missing.
  std::uint8_t width : 7;

  bool varies() const { return spread != 0; }
};

/// Subsets with one structure: all those of a compressed message, or a single one.
struct Block {
  std::uint32_t first_subset = 0;  ///< from 0
  std::uint32_t subsets = 0;
  std::uint32_t first_slot = 0, slot_count = 0;
  std::uint32_t first_choice = 0, choice_count = 0;
};

/// It points into the bytes that it was decoded from. Decoding into the same Message again reuses its memory.
struct Message {
  Header header;
  std::shared_ptr<const Plan> plan;
  std::vector<Block> blocks;
  std::vector<Slot> slots;  ///< may be longer than the blocks need
  /// The delayed replication factors, in order.
  std::vector<std::uint32_t> choices;
  Bytes data;
  std::string crex_texts;  ///< what `data` points to for CREX
  std::string doubt;       ///< what the user should be warned of; mostly empty

  std::span<const Slot> slots_of(const Block& block) const {
    return std::span(slots).subspan(block.first_slot, block.slot_count);
  }
  std::span<const std::uint32_t> choices_of(const Block& block) const {
    return std::span(choices).subspan(block.first_choice, block.choice_count);
  }
  std::uint32_t subset_count() const { return blocks.empty() ? 0 : blocks.back().first_subset + blocks.back().subsets; }

  /// The block that holds `subset`, which must exist.
  const Block& block_of(std::uint32_t subset) const { return blocks[blocks.size() == 1 ? 0 : subset]; }

  /// Fills `out` with a number slot's values from subset `first` of its block on. Missing is kMissing.
  void numbers(const Slot& slot, std::uint32_t first, std::span<double> out) const;

  /// Appends a text slot's value in subset `index` of its block to `out`, as UTF-8 without the padding.
  /// False, with nothing appended, if it is missing or blank.
  bool text(const Slot& slot, std::uint32_t index, std::string& out) const;
};

}  // namespace metcodes
