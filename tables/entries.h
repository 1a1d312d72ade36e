// What a table says about a descriptor.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tables/descriptor.h"

namespace metcodes::tables {

enum class ElementKind : std::uint8_t { number, text, code, flag };

/// An entry of Table B. Its texts live as long as the TableSet that gave it.
struct Element {
  Descriptor descriptor;
  ElementKind kind = ElementKind::number;
  std::string_view key;  ///< in snake case
  std::string_view name;
  std::string_view unit;  ///< empty for pure numbers, codes, flags and text
  int scale = 0;
  std::int64_t reference = 0;
  int width = 0;  ///< in bits
  std::string_view crex_unit;
  int crex_scale = 0;
  int crex_width = 0;    ///< in characters; 0 if CREX does not have the element
  int finest_scale = 0;  ///< the largest scale in any version, so that a column's type need not depend on the version
};

/// The meanings of a code table's figures, or of a flag table's bits.
struct CodeTable {
  /// "code_020003" or "flag_008042". A local table's goes on with its centre and key: "code_025192_98_pressure_code".
  std::string name;
  int flag_bits = 0;  ///< 0 for a code table. Bit 1 is the most significant, so bit n is worth 2^(flag_bits - n).
  std::vector<std::pair<std::int64_t, std::string>> meanings;  ///< by figure or bit number, ascending
};

/// Which tables a message asks for.
struct TableId {
  bool crex = false;
  int master_version = 0;
  int centre = 0;
  int subcentre = 0;
  int local_version = 0;
};

/// A table of the user's that can't be read. The text names the file and line.
class TableError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace metcodes::tables
