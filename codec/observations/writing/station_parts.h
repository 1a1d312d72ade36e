// The reverse of the column `station_id`: the elements that a station's identifier and name go into.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "codec/descriptors/header.h"

namespace metcodes::writing {

inline constexpr Descriptor kWigosSequence(3, 1, 150);

/// The four parts of a WIGOS identifier, followed by block and station number if it is a WMO number, as four or five
/// digits are `on_land`. Any other identifier goes to the first of the `held` elements that suits it. Empty if none
/// does. A part for a numeric element is all digits.
std::vector<std::pair<Descriptor, std::string>> identifier_values(const std::string& id, bool on_land,
                                                                  const std::map<Descriptor, std::uint32_t>& held);

/// With one plain space for each run of spaces, tabs, line ends and no-break spaces, and with the accents that macOS
/// keeps apart joined to their letters, as far as Latin-1 has them.
std::string tidy_name(std::string text);

}  // namespace metcodes::writing
