// Table C, and the state of those operators that change how elements are encoded.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "tables/entries.h"

namespace metcodes {

using tables::Descriptor;

/// The X of an operator 2 X Y.
enum OperatorClass : std::uint8_t {
  kChangeWidth = 1,
  kChangeScale = 2,
  kChangeReferences = 3,
  kAddAssociatedField = 4,
  kInsertText = 5,
  kLocalWidth = 6,
  kIncreasePrecision = 7,
  kChangeTextWidth = 8,
  kDataNotPresent = 21,
  kQualityFollows = 22,
  kSubstitutedValues = 23,
  kFirstOrderStatistics = 24,
  kDifferenceStatistics = 25,
  kRetainedValues = 32,
  kCancelBackReference = 35,
  kDefineBitmap = 36,
  kReuseBitmap = 37,
  kEvent = 41,
  kCategoricalForecast = 43,
  kCrexReplaceWidth = 51,  // these three are shifted by kCrexOperatorShift
  kCrexReplaceScale = 52,
  kCrexReplaceUnit = 57,
  kCrexInsertNationalText = 60,
};

/// The Y that ends a definition, or marks a value.
inline constexpr unsigned kLastY = 255;

inline constexpr unsigned kQualifierClass = 31, kQualityClass = 33;
inline constexpr Descriptor kOptionalFactor(0, 31, 0), kFactor(0, 31, 1), kLongFactor(0, 31, 2);
inline constexpr Descriptor kDataPresentBit(0, 31, 31);

constexpr bool is_repetition_factor(Descriptor descriptor) {
  return descriptor == Descriptor(0, 31, 11) || descriptor == Descriptor(0, 31, 12);
}

/// Whether an operator is one of 2 22 to 2 37.
constexpr bool is_bitmap_operator(Descriptor operation) {
  const unsigned x = operation.x();
  return (x >= kQualityFollows && x <= kDifferenceStatistics) || x == kRetainedValues ||
         (x >= kCancelBackReference && x <= kReuseBitmap);
}

/// Whether an operator stands for a value about an earlier element.
constexpr bool is_marker(Descriptor operation) {
  return is_bitmap_operator(operation) && operation.y() == kLastY && operation.x() > kQualityFollows &&
         operation.x() <= kRetainedValues;
}

/// How one value is stored. A number is (raw * multiplier + addend) / divisor, which rounds only once.
struct Encoding {
  double multiplier = 1, addend = 0, divisor = 1;
  std::int64_t reference = 0;
  std::uint16_t width = 0;  ///< in bits, or in characters for CREX; 0 if the data is not present
  std::int16_t scale = 0;
  bool is_text = false;
  bool never_missing = false;
  bool octal = false;    ///< a flag table in CREX
  bool rounded = false;  ///< a CREX value whose unit differs from that of its whole-numbered column

  /// Throws DecodeError, naming `descriptor`, for figures that can't be decoded.
  static Encoding of_number(Descriptor descriptor, int width, int scale, double reference);
  static Encoding of_text(int width);
};

/// Fields of one or two bits use all their figures (code table 0 31 021); a wider one of all ones is missing.
Encoding associated_field_encoding(unsigned width);

/// 10 to the power `exponent`, which must not be negative.
double power_of_ten(int exponent);

class Operators {
 public:
  /// Takes note of an operator; those that change no encoding are ignored.
  void apply(Descriptor operation);

  /// The encoding of the next element. Throws DecodeError.
  Encoding encode(const tables::Element& element);
  Encoding encode_crex(const tables::Element& element);

  /// The widths of the associated fields before each element, in order of definition.
  const std::vector<std::uint16_t>& associated_fields() const { return associated_fields_; }

  /// The width that 2 06 gave to the next element, or 0.
  unsigned local_width() const { return local_width_; }

  /// While 2 03 defines new reference values, their width; else 0.
  unsigned reference_width() const { return reference_width_; }
  void set_reference(Descriptor element, std::int64_t reference) { references_[element] = reference; }

  /// Whether CREX's next element has another scale or unit than its table gives.
  bool replaces_scale_or_unit() const { return crex_scale_ || crex_unit_; }

  bool operator==(const Operators&) const = default;

 private:
  int extra_width_ = 0, extra_scale_ = 0, precision_ = 0;
  unsigned text_bytes_ = 0, local_width_ = 0, reference_width_ = 0, not_present_ = 0;
  std::vector<std::uint16_t> associated_fields_;
  std::map<Descriptor, std::int64_t> references_;
  std::optional<int> crex_width_, crex_scale_, crex_unit_;
};

}  // namespace metcodes
