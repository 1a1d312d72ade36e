// What templates and their groups are called, by the lists of names in tables/observations.
#pragma once

#include <string>

#include "codec/descriptors/plan.h"

namespace metcodes {

struct TemplateName {
  std::string name;   ///< "synop", or "synop_3fa2c1" unless the template is exactly that product's sequence
  std::string title;  ///< for people
  /// Where several forms of a sequence share the name, their plans. Its tables have the columns of all, in any file.
  std::vector<std::shared_ptr<const Plan>> forms;
};

/// It depends on the expanded descriptors before the quality information, and on what the local ones mean.
TemplateName name_template(const Plan& plan);

/// "level", "channel" ... from the elements that a group holds, given as steps of the plan.
std::string name_group(const Plan& plan, std::span<const std::uint32_t> steps);

}  // namespace metcodes
