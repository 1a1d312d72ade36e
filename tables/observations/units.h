// Changes of unit, by units.tsv.
#pragma once

#include <optional>
#include <string_view>

#include "tables/entries.h"

namespace metcodes::tables {

struct UnitConversion {
  double multiplier = 1, divisor = 1, addend = 0;

  /// Decimal values stay decimal: -3.9 C is 269.25 K, with no noise in the last bits.
  double operator()(double value) const;
};

/// From an element's unit to `unit`. Empty if no way is known.
std::optional<UnitConversion> unit_conversion(const Element& element, std::string_view unit);

/// Whether a number is known to mean something else in one than in the other, as in Pa and hPa.
bool are_different_units(std::string_view one, std::string_view other);

}  // namespace metcodes::tables
