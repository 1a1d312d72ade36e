#pragma once

#include <bitset>
#include <cmath>

#include "codec/observations/meaning/walk.h"

namespace metcodes {

struct Whereabouts {
  Time time;
  Point point;
  double pressure, height;
};

/// Finds the coordinates in force at each slot of a subset. Classes 1 to 9 describe what follows them, so a run of
/// them gets the coordinates that hold after it, and a latitude is never paired with the longitude before.
class Locator {
 public:
  /// `numbers` has the subset's value of slot i at i * stride.
  std::span<const Whereabouts> locate(const Message& message, const Block& block, const Structure& structure,
                                      const double* numbers, std::size_t stride) {
    plan_ = message.plan.get();
    structure_ = &structure;
    numbers_ = numbers;
    stride_ = stride;
    locus_ = Locus();
    locus_.clock.start(message.header.time, structure.coarsest_time);
    found_.clear();
    next_ = 0;
    walker_.walk(message, block, structure, *this);
    settle();
    const std::span<const Slot> slots = message.slots_of(block);
    for (std::size_t slot = 0; slot < slots.size(); ++slot)
      if (slots[slot].about != Slot::kNone) found_[slot] = found_[slots[slot].about];
    return found_;
  }

  void values(std::uint32_t step, std::uint32_t slot, std::uint32_t count) {
    constexpr unsigned kLastCoordinateClass = 9;
    for (const std::uint32_t end = step + count; step < end; ++step, ++slot) {
      const StepMeaning& meaning = structure_->steps[step];
      if (meaning.role != Role::none && !meaning.tied) apply(meaning, slot);
      next_ = slot + 1;
      if (plan_->steps[step].descriptor.x() > kLastCoordinateClass) settle();
    }
  }

  static bool skip(std::uint32_t /*loop*/, std::uint32_t /*turns*/, std::uint32_t /*slot*/) { return false; }
  void increment(std::uint32_t step, std::uint32_t slot, std::uint32_t /*at*/) {
    settle();
    apply(structure_->steps[step], slot);
  }
  void enter(std::uint32_t /*group*/) {
    settle();
    at_entry_.push_back(locus_);
  }
  void open_row(std::uint32_t /*group*/) {
    const Locus& entry = at_entry_.back();
    locus_.clock.take_displacement_from(entry.clock);
    locus_.place.take_displacement_from(entry.place);
    locus_.pressure = entry.pressure;
    locus_.height = entry.height;
    changed_ = true;
  }
  void close_row(std::uint32_t /*group*/) { settle(); }

  // Where nothing else gives a place or time, those of the group stay in force.
  void leave(std::uint32_t group) {
    Locus &entry = at_entry_.back(), last = locus_;
    structure_->groups[group].leave(locus_, entry);
    if (entry.clock.time() == kNoTime) locus_.clock = last.clock;
    if (!entry.place.point().exists()) locus_.place = last.place;
    at_entry_.pop_back();
    changed_ = true;
  }

 private:
  bool in_run(Role role) const { return run_[static_cast<std::size_t>(role)]; }

  void apply(const StepMeaning& meaning, std::uint32_t slot) {
    if (in_run(meaning.role)) settle();
    const double value = meaning.applied(numbers_[slot * stride_]);
    // A new level: the other vertical coordinate was that of the last.
    if (meaning.role == Role::pressure && !in_run(Role::height) && !std::isnan(value)) locus_.height = kMissing;
    if (meaning.role == Role::height && !in_run(Role::pressure) && !std::isnan(value)) locus_.pressure = kMissing;
    locus_.apply(meaning.role, value);
    run_[static_cast<std::size_t>(meaning.role)] = changed_ = true;
  }

  void settle() {
    if (changed_ || found_.empty()) now_ = {locus_.clock.time(), locus_.place.point(), locus_.pressure, locus_.height};
    changed_ = false;
    run_.reset();
    while (found_.size() < next_) found_.push_back(now_);
  }

  const Plan* plan_ = nullptr;
  const Structure* structure_ = nullptr;
  const double* numbers_ = nullptr;
  std::size_t stride_ = 0, next_ = 0;
  Walker walker_;
  Locus locus_;
  std::vector<Locus> at_entry_;
  std::bitset<32> run_;
  bool changed_ = false;
  Whereabouts now_{};
  std::vector<Whereabouts> found_;
};

}  // namespace metcodes
