// Divides the time and place elements of each group into sets, such as a launch time and a flight level's time.
// Placer chooses among them for each row.
#pragma once

#include "codec/observations/meaning/structure.h"

namespace metcodes {

/// Fills each group's Coordinates. Roles must have been assigned, and increments tied.
void find_coordinate_sets(const Plan& plan, Structure& structure);

}  // namespace metcodes
