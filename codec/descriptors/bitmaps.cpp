#include "codec/descriptors/bitmaps.h"

#include <algorithm>

#include "codec/error.h"

namespace metcodes {

void Bitmaps::start_subset() {
  marked_.clear();
  targets_.clear();
  bits_ = next_ = 0;
  anchored_ = keep_next_ = has_kept_ = has_bitmap_ = false;
}

void Bitmaps::apply(Descriptor operation, const Plan& plan, std::span<const Slot> before) {
  finish_bitmap();
  if (operation.x() == kCancelBackReference) return start_subset();
  if (operation == Descriptor(2, kReuseBitmap, kLastY)) {
    has_kept_ = has_bitmap_ = false;
    return;
  }
  if (!anchored_) {  // every bit-map ends at the last element before the first operator (94.5.5.3)
    elements_.resize(before.size());
    std::uint32_t* end = elements_.data();
    const Step* const steps = plan.steps.data();
    for (std::uint32_t slot = 0; const Slot& each : before) {
      if (steps[each.step].op <= Op::quality) [[likely]]
        *end++ = slot;
      ++slot;
    }
    elements_.resize(end - elements_.data());
    anchored_ = true;
  }
  if (operation.x() == kDefineBitmap) keep_next_ = true;
  if (operation.x() == kReuseBitmap) {
    if (!has_kept_ && !has_bitmap_) fail("2 37 000 asks for a bit-map, but none is defined");
    if (has_kept_) targets_ = kept_targets_;
    next_ = 0;
  } else {
    next_ = targets_.size();
  }
}

void Bitmaps::give_targets(std::span<Slot> values) {
  finish_bitmap();
  const std::span<const std::uint32_t> left = std::span(targets_).subspan(std::min(next_, targets_.size()));
  const std::size_t count = std::min(values.size(), left.size());
  for (std::size_t index = 0; index < count; ++index) values[index].about = left[index];
  for (Slot& value : values.subspan(count)) value.about = Slot::kNone;
  next_ += count;
}

void Bitmaps::finish_bitmap() {
  if (bits_ == 0) return;
  const std::size_t known = anchored_ ? elements_.size() : 0;
  if (bits_ > known) fail("a bit-map of ", bits_, " bits refers back to only ", known, " elements");
  targets_.swap(marked_);
  for (std::uint32_t& target : targets_) target = elements_[known - bits_ + target];
  if (keep_next_) kept_targets_ = targets_;
  has_kept_ |= keep_next_;
  has_bitmap_ = true;
  keep_next_ = false;
  marked_.clear();
  bits_ = next_ = 0;
}

}  // namespace metcodes
