#include "tables/definitions.h"

#include "tables/spelling.h"
#include "tables/text.h"

namespace metcodes::tables {
namespace {

// What class 00 of Table B can express, since any table must be able to travel in a message.
constexpr std::int64_t kLargestScale = 999;
constexpr std::int64_t kLargestReference = 9'999'999'999;
constexpr std::int64_t kLargestCrexWidth = 999;
constexpr std::int64_t kLargestWidth = 8 * kLargestCrexWidth;

}  // namespace

void Definitions::define(Descriptor descriptor, ElementText text) {
  const auto check = [&](const char* what, std::int64_t value, std::int64_t least, std::int64_t most) {
    if (value >= least && value <= most) return;
    throw TableError("element " + descriptor.text() + " has the " + what + " " + std::to_string(value) +
                     ", which is not between " + std::to_string(least) + " and " + std::to_string(most));
  };
  if (descriptor.kind() != Descriptor::Kind::element) {
    throw TableError(descriptor.text() + " is not an element descriptor, which begins with 0");
  }
  check("scale", text.scale, -kLargestScale, kLargestScale);
  check("reference value", text.reference, -kLargestReference, kLargestReference);
  check("width", text.width, 1, kLargestWidth);
  check("CREX scale", text.crex_scale, -kLargestScale, kLargestScale);
  check("CREX width", text.crex_width, 0, kLargestCrexWidth);

  const std::string unit = single_spaced(as_utf8(text.unit));
  const std::string crex_unit = single_spaced(as_utf8(text.crex_unit));
  if (crex_unit == "NA") text.crex_scale = text.crex_width = 0;
  if (element_kind(unit) != ElementKind::number) text.crex_scale = 0;  // BUFRDC's tables give some codes a scale
  text.unit = unit_name(unit);
  text.crex_unit = unit_name(crex_unit);
  text.name = sentence(as_utf8(text.name));
  text.key = element_key(text.key);
  if (text.key.empty()) text.key = key_from_name(text.name);
  if (text.key.empty()) text.key = "element_" + descriptor.digits();
  elements_[descriptor] = {element_kind(unit), std::move(text)};
}

std::optional<Element> Definitions::element(Descriptor descriptor) const {
  const auto found = elements_.find(descriptor);
  if (found == elements_.end()) return std::nullopt;
  const auto& [kind, text] = found->second;
  return Element{.descriptor = descriptor,
                 .kind = kind,
                 .key = text.key,
                 .name = text.name,
                 .unit = text.unit,
                 .scale = static_cast<int>(text.scale),
                 .reference = text.reference,
                 .width = static_cast<int>(text.width),
                 .crex_unit = text.crex_unit,
                 .crex_scale = static_cast<int>(text.crex_scale),
                 .crex_width = static_cast<int>(text.crex_width),
                 .finest_scale = static_cast<int>(text.scale)};
}

}  // namespace metcodes::tables
