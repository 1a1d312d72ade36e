#include "codec/observations/meaning/shortcuts.h"

namespace metcodes {

Shortcuts find_shortcuts(const Plan& plan, const Structure& structure, const std::vector<bool>& wanted) {
  const auto size = static_cast<std::uint32_t>(plan.steps.size());
  Shortcuts shortcuts(size + 1);
  shortcuts[size].next_wanted = size;
  std::uint32_t next_irregular = size;  // the first later step that is a loop, an end, or may give no slot
  std::uint32_t slots = 0;              // up to there
  bool mixes_quality = false;
  for (std::uint32_t at = size; at-- > 0;) {
    const Step& step = plan.steps[at];
    Shortcut &shortcut = shortcuts[at], &next = shortcuts[at + 1];
    shortcut.next_wanted = wanted[at] ? at : next.next_wanted;
    const bool uncertain = plan.dynamic && step.op == Op::associated;
    const bool continues =
        at + 1 < size && plan.steps[at + 1].gives_slot() && plan.steps[at + 1].in_quality == step.in_quality;
    if (step.gives_slot() && !uncertain) shortcut.run = 1 + (continues ? next.run : 0);
    if (step.op == Op::loop) {
      shortcut.plain_turns = next_irregular == step.link && shortcut.next_wanted > step.link &&
                             structure.steps[at].tied_count == 0 && !(mixes_quality && !step.in_quality);
      shortcut.run = slots;
    }
    if (step.op == Op::loop || step.op == Op::end || uncertain) {
      next_irregular = at;
      slots = 0;
      mixes_quality = false;
    } else {
      slots += step.gives_slot() ? 1 : 0;
      mixes_quality |= step.in_quality;
    }
  }
  return shortcuts;
}

Shortcuts find_shortcuts(const Plan& plan, const Structure& structure) {
  std::vector<bool> wanted(plan.steps.size());
  for (std::size_t at = 0; at < wanted.size(); ++at) wanted[at] = places_rows(structure.steps[at].role);
  return find_shortcuts(plan, structure, wanted);
}

}  // namespace metcodes
