#include "codec/messages/later_version.h"

#include "codec/error.h"

namespace metcodes {

std::vector<std::shared_ptr<Plan>> compile_with_later_versions(std::span<const Descriptor> descriptors,
                                                               const tables::TableSet& tables, const Limits& limits) {
  using Use = tables::TableSet::LaterVersion;
  const int declared = tables.id().master_version;
  std::vector<std::shared_ptr<Plan>> plans;
  int version = declared;
  Descriptor lacking;
  while (plans.empty()) {
    try {
      plans.push_back(
          compile(descriptors, version == declared ? tables : tables.with_version(version, Use::first), limits));
    } catch (const UnknownDescriptor& unknown) {
      const auto later = tables::first_version_with(unknown.descriptor, version + 1);
      if (!later || tables.id().crex) throw;
      if (version == declared) lacking = unknown.descriptor;
      version = *later;
    }
  }
  if (version == declared) return plans;

  try {
    plans.push_back(compile(descriptors, tables.with_version(version, Use::last), limits));
  } catch (const DecodeError&) {
    plans.resize(1);  // the two versions don't mix
  }
  for (const auto& plan : plans)
    plan->doubt = concat("descriptor ", lacking.text(), " is not in master table ", declared,
                         ", which the message declares, so version ", version, " is used");
  return plans;
}

}  // namespace metcodes
