#pragma once

#include <compare>
#include <optional>
#include <string_view>

#include "tables/entries.h"

namespace metcodes::tables {

/// The messages that a table is meant for, as its path names them.
struct Scope {
  static constexpr int kAny = -1;

  /// From the best to the worst.
  enum class Fit { exact, other_subcentre, local_part, every_message, other_version, none };

  /// From the folder of an element.table: .../wmo/VERSION or .../local/[MASTER-]VERSION/CENTRE/SUBCENTRE.
  /// Any other folder is for every message.
  static Scope of_eccodes_folder(std::string_view folder);

  /// From the digits of a BUFRDC file's name, if they are 19, 15 or, for CREX, 6.
  static std::optional<Scope> of_bufrdc_digits(std::string_view digits);

  Fit fit(const TableId& id) const;

  auto operator<=>(const Scope&) const = default;  // NOLINT(modernize-use-nullptr): as for Descriptor

  int crex_edition = 0;  ///< 0 if it is not for CREX alone
  int master_table = 0;
  int master_version = kAny;
  int centre = kAny;
  int subcentre = kAny;
  int local_version = kAny;
};

}  // namespace metcodes::tables
