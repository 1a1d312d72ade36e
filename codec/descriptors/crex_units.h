#pragma once

#include <optional>

#include "tables/entries.h"

namespace metcodes {

/// A value becomes (value * multiplier + addend) / divisor. All three are whole, so that it rounds only once.
struct UnitChange {
  double multiplier = 1, addend = 0, divisor = 1;
};

/// From an element's unit in CREX, or the one that C07 names by its figure in common code table C-6, to its unit
/// in BUFR. Throws DecodeError if there is no way.
UnitChange crex_unit_change(const tables::Element& element, std::optional<int> replacement);

}  // namespace metcodes
