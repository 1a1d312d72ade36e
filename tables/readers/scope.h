#pragma once

#include <compare>
#include <optional>
#include <string_view>
#include <vector>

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

  /// From what follows "localtabb_" in OPERA's names: CENTRE_VERSION, where CENTRE includes 256 times the sub-centre.
  /// A number above 255 may also be a centre's own, so there can be two. None if the name has another form.
  static std::vector<Scope> of_opera_local_name(std::string_view numbers);

  /// From what follows "bufrtabb_" in OPERA's names: the master version.
  static std::vector<Scope> of_opera_master_name(std::string_view digits);

  /// From the stem of a Canadian table's name, which may end in -VERSION.
  static Scope of_canadian_name(std::string_view stem);

  Fit fit(const TableId& id) const;

  auto operator<=>(const Scope&) const = default;  // NOLINT(modernize-use-nullptr): as for Descriptor

  int crex_edition = 0;  ///< 0 if it is not for CREX alone
  int master_table = 0;
  int master_version = kAny;
  int centre = kAny;
  int subcentre = kAny;
  int local_version = kAny;
  /// Whether the table mixes WMO's entries with those of a centre that its name does not give. It is then for every
  /// message, but only for the descriptors that the built-in tables lack.
  bool fills_gaps = false;
};

}  // namespace metcodes::tables
