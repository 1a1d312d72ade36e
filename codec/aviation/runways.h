// The groups of a METAR that are about runways.
#pragma once

#include "codec/aviation/cursor.h"
#include "codec/aviation/report.h"

namespace metcodes::aviation {

/// Takes a runway's visual range, state or wind shear, and adds it to `runways`. False, with nothing taken, if
/// the next group is none. Only `is_supplementary` groups, those after the temperature, can be a state in eight
/// figures.
bool take_runway(Groups& groups, bool is_supplementary, std::vector<Runway>& runways);

}  // namespace metcodes::aviation
