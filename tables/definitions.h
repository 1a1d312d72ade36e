#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tables/entries.h"

namespace metcodes::tables {

/// Table entries that were read at run time, from a user's files or from a message.
struct Definitions {
  /// An entry of Table B as its source spells it.
  struct ElementText {
    std::string key;  ///< may be empty
    std::string name;
    std::string unit;
    std::int64_t scale = 0, reference = 0, width = 0;
    std::string crex_unit;
    std::int64_t crex_scale = 0, crex_width = 0;
  };

  /// Adds or replaces an element. Throws TableError if its figures are out of range.
  void define(Descriptor descriptor, ElementText text);

  std::optional<Element> element(Descriptor descriptor) const;

  std::map<Descriptor, std::vector<Descriptor>> sequences;
  std::map<Descriptor, std::vector<Descriptor>> crex_sequences;
  std::map<Descriptor, std::map<std::int64_t, std::string>> meanings;
  std::map<int, std::string> categories;             ///< Table A
  std::map<Descriptor, std::string> sequence_names;  ///< which NCEP writes before a sequence's members

 private:
  std::map<Descriptor, std::pair<ElementKind, ElementText>> elements_;
};

}  // namespace metcodes::tables
