// What is worked out once from a plan, for all the messages that have it.
#pragma once

#include <memory>
#include <unordered_map>

#include "codec/descriptors/plan.h"

namespace metcodes {

/// A Known must hold exactly one share of its plan. It is dropped some time after the decoder has dropped the plan.
template <typename Known>
class PerPlan {
 public:
  /// What is known of `plan`; if nothing, what `make()` returns. Valid until a call for another plan.
  template <typename Make>
  Known& of(const std::shared_ptr<const Plan>& plan, const Make& make) {
    const Plan* const address = plan.get();
    if (address == last_plan_) return *last_;
    auto found = entries_.find(address);
    if (found == entries_.end()) {
      last_plan_ = nullptr;
      std::erase_if(entries_, [](const auto& entry) { return entry.second.plan.use_count() == 1; });
      found = entries_.emplace(address, Entry{plan, make()}).first;
    }
    last_plan_ = address;
    last_ = &found->second.known;
    return *last_;
  }

  void clear() {
    last_plan_ = nullptr;
    entries_.clear();
  }

 private:
  struct Entry {
    std::weak_ptr<const Plan> plan;
    Known known;
  };

  std::unordered_map<const Plan*, Entry> entries_;
  const Plan* last_plan_ = nullptr;
  Known* last_ = nullptr;
};

}  // namespace metcodes
