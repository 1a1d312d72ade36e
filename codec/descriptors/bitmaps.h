#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/descriptors/message.h"
#include "codec/descriptors/plan.h"

namespace metcodes {

/// The state of operators 2 22 to 2 37 within a subset: which element the next quality value is about.
class Bitmaps {
 public:
  void start_subset();

  /// `before` holds the subset's slots so far. Throws DecodeError.
  void apply(Descriptor operation, const Plan& plan, std::span<const Slot> before);

  /// Takes the next bits of a bit-map.
  template <typename IsMarked>
  void add_bits(std::span<const Slot> bits, const IsMarked& is_marked) {
    std::size_t count = marked_.size();
    marked_.resize(count + bits.size());
    auto place = static_cast<std::uint32_t>(bits_);
    for (std::uint32_t* const marked = marked_.data(); const Slot& bit : bits) {
      marked[count] = place++;
      count += is_marked(bit) ? 1 : 0;
    }
    marked_.resize(count);
    bits_ += bits.size();
  }

  /// The slot of the next marked element, or Slot::kNone when there are no more. Throws DecodeError if the
  /// bit-map is longer than the data before it.
  std::uint32_t next_target() {
    if (bits_ != 0) finish_bitmap();
    return next_ < targets_.size() ? targets_[next_++] : Slot::kNone;
  }

  /// Sets Slot::about of each to next_target().
  void give_targets(std::span<Slot> values);

 private:
  void finish_bitmap();

  std::vector<std::uint32_t> elements_;  // the slots that bit-maps refer back to
  std::vector<std::uint32_t> marked_;    // of the bits being read, those that are 0
  std::vector<std::uint32_t> targets_, kept_targets_;
  std::size_t bits_ = 0, next_ = 0;
  bool anchored_ = false, keep_next_ = false, has_kept_ = false, has_bitmap_ = false;
};

}  // namespace metcodes
