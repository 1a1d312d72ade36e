#include "codec/descriptors/operators.h"

#include <array>
#include <cmath>
#include <utility>

#include "codec/descriptors/crex_units.h"
#include "codec/error.h"

namespace metcodes {
namespace {

using tables::ElementKind;

constexpr int kOperandBias = 128;
constexpr int kWidestNumber = 64, kLongestCrexNumber = 18, kLargestScale = 200;
constexpr std::size_t kMostAssociatedFields = 16;

void check_scale(Descriptor descriptor, int scale) {
  if (std::abs(scale) > kLargestScale) fail("operators give ", descriptor.text(), " a scale of ", scale);
}

}  // namespace

double power_of_ten(int exponent) {
  static constexpr std::array kExact = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  return std::cmp_less(exponent, kExact.size()) ? kExact[exponent] : std::pow(10.0, exponent);
}

Encoding Encoding::of_number(Descriptor descriptor, int width, int scale, double reference) {
  if (width < 1 || width > kWidestNumber)
    fail(descriptor.text(), " would be ", width, " bits wide; a number has 1 to ", kWidestNumber);
  check_scale(descriptor, scale);
  if (std::abs(reference) > 9e18) fail("operators give ", descriptor.text(), " a reference value beyond 64 bits");
  Encoding encoding;
  encoding.width = static_cast<std::uint16_t>(width);
  encoding.scale = static_cast<std::int16_t>(scale);
  encoding.reference = static_cast<std::int64_t>(reference);
  (scale > 0 ? encoding.divisor : encoding.multiplier) = power_of_ten(std::abs(scale));
  encoding.addend = reference * encoding.multiplier;
  return encoding;
}

Encoding Encoding::of_text(int width) {
  Encoding encoding;
  encoding.width = static_cast<std::uint16_t>(width);
  encoding.is_text = true;
  return encoding;
}

Encoding associated_field_encoding(unsigned width) {
  Encoding encoding = Encoding::of_number(Descriptor(2, kAddAssociatedField, width), static_cast<int>(width), 0, 0);
  encoding.never_missing = width <= 2;
  return encoding;
}

void Operators::apply(Descriptor operation) {
  const int y = static_cast<int>(operation.y());
  switch (operation.x()) {
    case kChangeWidth:
      extra_width_ = y == 0 ? 0 : y - kOperandBias;
      break;
    case kChangeScale:
      extra_scale_ = y == 0 ? 0 : y - kOperandBias;
      break;
    case kChangeReferences:
      reference_width_ = y == kLastY ? 0 : y;
      if (y == 0) references_.clear();
      break;
    case kAddAssociatedField:
      if (y == 0 && !associated_fields_.empty()) associated_fields_.pop_back();
      if (y != 0) associated_fields_.push_back(static_cast<std::uint16_t>(y));
      if (associated_fields_.size() > kMostAssociatedFields)
        fail("more than ", kMostAssociatedFields, " associated fields are in force at once");
      break;
    case kLocalWidth:
      local_width_ = y;
      break;
    case kIncreasePrecision:
      precision_ = y;
      break;
    case kChangeTextWidth:
      text_bytes_ = y;
      break;
    case kDataNotPresent:
      not_present_ = y;
      break;
    case kCrexReplaceWidth:
      crex_width_ = y;
      break;
    case kCrexReplaceScale:
      crex_scale_ = y;
      break;
    case tables::kCrexNegativeScaleClass:
      crex_scale_ = -y;
      break;
    case kCrexReplaceUnit:
      crex_unit_ = y;
      break;
    default:
      break;
  }
}

Encoding Operators::encode(const tables::Element& element) {
  const Descriptor descriptor = element.descriptor;
  const bool is_qualifier = descriptor.x() == kQualifierClass;
  const bool width_is_given = std::exchange(local_width_, 0) != 0;
  constexpr unsigned kLastCoordinateClass = 9;
  const bool absent = not_present_ > 0 && descriptor.x() > kLastCoordinateClass && !is_qualifier;
  if (not_present_ > 0) --not_present_;

  Encoding encoding;
  if (element.kind == ElementKind::text) {
    encoding =
        Encoding::of_text(text_bytes_ != 0 && !width_is_given ? static_cast<int>(text_bytes_ * 8) : element.width);
    if (encoding.width % 8 != 0) fail("text ", descriptor.text(), " is not a whole number of bytes");
  } else {
    const auto changed = references_.find(descriptor);
    const auto reference = static_cast<double>(changed == references_.end() ? element.reference : changed->second);
    if (element.kind != ElementKind::number || is_qualifier || width_is_given)
      encoding = Encoding::of_number(descriptor, element.width, element.scale, reference);
    else
      encoding = Encoding::of_number(descriptor, element.width + extra_width_ + (10 * precision_ + 2) / 3,
                                     element.scale + extra_scale_ + precision_, reference * power_of_ten(precision_));
    encoding.never_missing = is_qualifier && descriptor != Descriptor(0, 31, 21);  // 94.1.5
  }
  if (absent) encoding.width = 0;
  return encoding;
}

Encoding Operators::encode_crex(const tables::Element& element) {
  const Descriptor descriptor = element.descriptor;
  const bool as_in_table = !replaces_scale_or_unit();
  const int width = std::exchange(crex_width_, {}).value_or(element.crex_width);
  const int scale = std::exchange(crex_scale_, {}).value_or(element.crex_scale);
  const std::optional<int> unit = std::exchange(crex_unit_, {});
  if (width == 0) fail("descriptor ", descriptor.crex_text(), " has no width in CREX's Table B");
  if (element.kind == ElementKind::text) return Encoding::of_text(width);
  if (width > kLongestCrexNumber) fail(descriptor.crex_text(), " would have ", width, " digits");

  Encoding encoding = Encoding::of_number(descriptor, width, scale, 0);
  encoding.octal = element.kind == ElementKind::flag;
  const UnitChange change = crex_unit_change(element, unit);
  encoding.addend = change.addend * encoding.divisor;
  encoding.multiplier *= change.multiplier;
  encoding.divisor *= change.divisor;
  encoding.rounded = as_in_table && element.finest_scale <= 0;
  return encoding;
}

}  // namespace metcodes
