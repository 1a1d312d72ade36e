// What the encoder is given for one subset, and how each value becomes the bits of its element.
#pragma once

#include <span>
#include <string>

#include "codec/descriptors/plan.h"
#include "codec/error.h"
#include "codec/io/bit_reader.h"

namespace metcodes {

/// A number for each step that gives a slot, in the order of the data: factors too, which are whole, and a loop's body
/// once for each turn, but only once under a delayed repetition. Missing is NaN. The number of a text is its index in
/// `texts`.
struct SubsetValues {
  std::span<const double> numbers;
  std::span<const std::string> texts;  ///< in UTF-8
};

/// A value that its element can't hold. The text says what it can: "0 12 101 holds 0 to 655.34 K".
struct Misfit : DecodeError {
  Misfit(std::size_t at, const std::string& text) : DecodeError(text), index(at) {}

  std::size_t index;  ///< in SubsetValues::numbers
};

/// One place in a subset.
struct DataField {
  const Plan& plan;
  const Step& step;
  const Encoding& encoding;
  std::size_t index;  ///< in SubsetValues::numbers
};

/// Up to this width, a double has room for a figure and the half that rounds it.
inline constexpr unsigned kMostExactBits = 48;

/// The same as raw_number, for any width.
std::uint64_t raw_number_slowly(double value, const DataField& field);

/// The bits of a number, which is rounded to its element's resolution; all ones if it is missing. Throws Misfit.
inline std::uint64_t raw_number(double value, const DataField& field) {
  const Encoding& encoding = field.encoding;
  if (encoding.width - 1U >= kMostExactBits) [[unlikely]]
    return raw_number_slowly(value, field);
  const auto ones = static_cast<std::int64_t>((std::uint64_t{1} << encoding.width) - 1);
  if (value != value) return ones;
  const double raw = (value * encoding.divisor - encoding.addend) / encoding.multiplier + 0.5;
  if (!(raw >= 0 && raw < static_cast<double>(ones + (encoding.never_missing ? 1 : 0)))) [[unlikely]]
    return raw_number_slowly(value, field);
  return static_cast<std::int64_t>(raw);
}

inline bool is_structure(const Step& step) { return step.op == Op::factor || step.op == Op::reference; }

/// The bits of a new reference value, the first of which is its sign. Throws Misfit, also for any missing value.
std::uint64_t raw_reference(double value, const DataField& field);

/// The bits of a replication factor or a new reference value, which can't be missing. Throws Misfit.
inline std::uint64_t raw_structure(double value, const DataField& field) {
  if (field.step.op == Op::reference || value != value) return raw_reference(value, field);
  return value == 0 && field.encoding.reference == 0 ? 0 : raw_number(value, field);
}

/// Appends a text's bytes with their padding: in UTF-8 or, if only that fits, in Latin-1. Throws Misfit.
void append_text(const SubsetValues& values, const DataField& field, std::string& out);

}  // namespace metcodes
