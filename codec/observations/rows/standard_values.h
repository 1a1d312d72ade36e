// Whether a value fits a rule of the STANDARD layout under what is in force, and the cell that it then gives.
#pragma once

#include "codec/observations/rows/batch.h"
#include "codec/observations/schema/standard_binding.h"

namespace metcodes::standard {

/// A value, and all that a rule may ask about it.
struct Candidate {
  double value;
  ValueQualifiers qualifiers;
  InForce& in_force;
};

bool meets(std::span<const Condition> conditions, const Candidate& candidate);

/// Whether it is the observation itself, or the statistic that the rule asks for.
bool has_right_statistic(const Action& action, const Candidate& candidate);

/// The lower, the better the value suits its column.
double rank_of(const Rule& rule, const Candidate& candidate);

/// Null if the value is missing, or lacks what its conversion needs. Texts go into `texts`.
Cell convert(const Action& action, const Candidate& candidate, Batch& texts);

}  // namespace metcodes::standard
