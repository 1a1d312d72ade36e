// What WMO's sequences fix about their elements, so that an alias can tell a numbered column from its twins:
// "Air temperature (2, maximum)". The notes are in tables/observations/template_notes.tsv.
#pragma once

#include <string>
#include <vector>

#include "codec/descriptors/plan.h"

namespace metcodes {

/// One for each step; mostly empty.
std::vector<std::string> template_notes(const Plan& plan);

}  // namespace metcodes
