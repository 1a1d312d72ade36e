// Goes through a decoded block along its plan.
#pragma once

#include <vector>

#include "codec/descriptors/message.h"
#include "codec/observations/meaning/shortcuts.h"

namespace metcodes {

/// Goes through the slots of a block along its plan, and tells a visitor what it meets:
///   values(step, slot, count)    that many steps in a row, with a slot each
///   skip(loop, turns, slot)      offered for a loop with plain turns; true if the visitor has dealt with all its turns
///   enter(group), leave(group)   around the rows of a child group that has some
///   open_row(group), close_row(group)
///   increment(step, slot, at)    a tied increment, which applies at the turn that starts at step `at`
/// Slots count from the start of the block.
class Walker {
 public:
  template <typename Visitor>
  void walk(const Message& message, const Block& block, const Structure& structure, const Shortcuts& shortcuts,
            Visitor& visitor) {
    const std::vector<Step>& steps = message.plan->steps;
    const std::span<const Slot> slots = message.slots_of(block);
    const std::uint32_t* choice = message.choices_of(block).data();
    const auto size = static_cast<std::uint32_t>(steps.size());
    std::uint32_t slot = 0;
    turns_left_.clear();
    if (!structure.tied.empty()) tied_slots_.resize(structure.tied.size());

    const auto start_turn = [&](std::uint32_t at, bool is_first) {
      const StepMeaning& meaning = structure.steps[at];
      for (std::uint32_t i = meaning.first_tied; i < meaning.first_tied + meaning.tied_count; ++i) {
        if (is_first)
          for (tied_slots_[i] = slot - 1; slots[tied_slots_[i]].step != structure.tied[i];) --tied_slots_[i];
        visitor.increment(structure.tied[i], tied_slots_[i], at);
      }
      if (structure.is_group(at)) visitor.open_row(meaning.group);
    };

    for (std::uint32_t at = 0; at < size;) {
      const Step& step = steps[at];
      const StepMeaning& meaning = structure.steps[at];
      const Shortcut& shortcut = shortcuts[at];
      if (step.gives_slot()) {
        const std::uint32_t count = shortcut.run != 0 ? shortcut.run : slots[slot].step == at ? 1 : 0;
        if (count != 0) visitor.values(at, slot, count);
        slot += count;
        at += std::max(count, 1U);
      } else if (step.op == Op::loop) {
        const std::uint32_t turns = step.count != 0 ? step.count : *choice++;
        if (turns == 0 || (shortcut.plain_turns && visitor.skip(at, turns, slot))) {
          slot += turns * shortcut.run;
          at = step.link + 1;
          continue;
        }
        turns_left_.push_back(turns);
        if (structure.is_group(at)) visitor.enter(meaning.group);
        start_turn(at++, true);
      } else if (step.op == Op::end) {
        const bool is_group = structure.is_group(step.link);
        if (is_group) visitor.close_row(meaning.group);
        if (--turns_left_.back() != 0) {
          start_turn(step.link, false);
          at = step.link + 1;
          continue;
        }
        turns_left_.pop_back();
        if (is_group) visitor.leave(meaning.group);
        ++at;
      } else {
        if (meaning.tied_count != 0) start_turn(at, step.link == at);
        ++at;
      }
    }
  }

 private:
  std::vector<std::uint32_t> turns_left_, tied_slots_;
};

}  // namespace metcodes
