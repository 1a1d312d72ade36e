// Gives each element of a plan its role, by tables/observations/roles.tsv.
#pragma once

#include "codec/observations/meaning/structure.h"

namespace metcodes {

/// Sets the role and unit of each step. The groups must have been found.
void assign_roles(const Plan& plan, Structure& structure);

}  // namespace metcodes
