// What lets a Walker pass quickly over the steps that its visitor has no interest in. It is for speed alone.
#pragma once

#include <vector>

#include "codec/observations/meaning/structure.h"

namespace metcodes {

struct Shortcut {
  /// How many steps from here on each give a slot, and are all quality information or all not; 0 for one that may
  /// give none. For a loop with plain turns, the slots of a turn.
  std::uint32_t run = 0;
  std::uint32_t next_wanted = 0;  ///< the first wanted step from here on
  bool plain_turns = false;       ///< a loop with no loop, tied increment or wanted step inside
};

/// One for each of the plan's steps, and one more.
using Shortcuts = std::vector<Shortcut>;

/// `wanted` has an entry for each step.
Shortcuts find_shortcuts(const Plan& plan, const Structure& structure, const std::vector<bool>& wanted);

/// For a visitor that wants only the steps that place rows.
Shortcuts find_shortcuts(const Plan& plan, const Structure& structure);

}  // namespace metcodes
