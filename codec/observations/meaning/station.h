// One identifier for a station from the many that a subset may hold, so that it has the same over the years.
#pragma once

#include <array>
#include <string>

#include "codec/descriptors/message.h"
#include "tables/observations/table.h"

namespace metcodes {

class Station {
 public:
  /// The index of a part that roles.tsv names, such as "block". `asking` is rejected if there is none.
  static std::uint8_t part(const tables::TableRow& asking, std::string_view name);

  bool has(std::uint8_t part) const { return (given_ >> part & 1) != 0; }
  void set(std::uint8_t part, const Slot& slot, double value) {
    given_ |= 1U << part;
    parts_[part] = {&slot, value};
  }

  /// The WIGOS identifier, or the WMO number in that form; else the first other identifier that is not missing; else
  /// empty. `subset` counts within the block. With `wmo_number`, a report's identifier of five digits is one.
  std::string id(const Message& message, std::uint32_t subset, bool wmo_number) const;

 private:
  struct Part {
    const Slot* slot;
    double value;
  };

  std::uint32_t given_ = 0;
  std::array<Part, 18> parts_{};
};

}  // namespace metcodes
