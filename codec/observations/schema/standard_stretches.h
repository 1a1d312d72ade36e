// Finds where the rows of a standard layer begin and end in a template. A level may be a turn of a replication, or
// just the elements from one pressure to the next; a turn may also be only one more sensor of the same report.
#pragma once

#include "codec/observations/schema/standard_binding.h"

namespace metcodes::standard {

/// What a step is to one layer.
struct StepUse {
  bool starts_row = false;
  bool is_anchor = false;
  std::uint64_t measured = 0;  ///< a bit for each measured column that it may fill
};

struct Stretches {
  std::vector<Stretch> list;
  std::vector<std::uint32_t> of_step;  ///< Action::kNoStretch for a step that is in no row
};

/// `uses` has an entry for each step.
Stretches find_stretches(const Plan& plan, const Structure& structure, std::span<const StepUse> uses,
                         const Layer& layer, const Report& report);

}  // namespace metcodes::standard
