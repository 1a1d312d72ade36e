// Some encoders declare an older master version than their descriptors need.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "codec/descriptors/plan.h"

namespace metcodes {

/// The plans to try on a message, best first. That is one if `tables` has all its descriptors. Otherwise there is one
/// by the first later master version that has them all, and one that takes from it only what `tables` lacks; both have
/// a Plan::doubt. Throws DecodeError, as `compile` does.
std::vector<std::shared_ptr<Plan>> compile_with_later_versions(std::span<const Descriptor> descriptors,
                                                               const tables::TableSet& tables, const Limits& limits);

}  // namespace metcodes
