// The compiled-in BUFR and CREX tables, which bufr/compile_tables.py generates. Rows are sorted by descriptor.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>

#include "tables/entries.h"

namespace metcodes::tables::compiled {

/// In place of a centre: the master tables, and what early CREX has besides them.
inline constexpr std::int32_t kWmo = -1, kCrexOnly = -2;

/// The messages that a row holds for.
struct Scope {
  std::int32_t centre;
  std::uint16_t subcentre;  ///< 0 for all
  std::uint8_t local_first, local_last, master_first, master_last;
};

struct ElementRow {
  Descriptor descriptor;
  Scope scope;
  std::uint32_t key, name, unit, crex_unit;  ///< for text()
  std::int64_t reference;
  std::int16_t width, crex_width, scale, crex_scale, finest_scale;
  ElementKind kind;
};

struct SequenceRow {
  Descriptor descriptor;
  Scope scope;
  std::uint32_t first, count;  ///< in members()
};

struct CodeTableRow {
  Descriptor descriptor;
  std::int32_t centre;
  std::uint32_t key;           ///< of the element, since some descriptors were reused
  std::uint32_t first, count;  ///< in meanings()
};

struct MeaningRow {
  std::int64_t figure;
  std::uint32_t text;
};

struct SubcategoryRow {
  std::uint8_t category, subcategory;
  std::uint32_t name;
};

std::string_view text(std::uint32_t offset);
int newest_version();
std::span<const ElementRow> elements();
std::span<const SequenceRow> sequences();
std::span<const Descriptor> members();
std::span<const CodeTableRow> code_tables();
std::span<const MeaningRow> meanings();
std::span<const SubcategoryRow> subcategories();

/// The rows of one descriptor.
template <typename Row>
std::span<const Row> rows_of(std::span<const Row> rows, Descriptor descriptor) {
  const auto before = [](const Row& row, Descriptor other) { return row.descriptor < other; };
  const auto first = std::lower_bound(rows.begin(), rows.end(), descriptor, before);
  return {first, std::find_if(first, rows.end(), [&](const Row& row) { return row.descriptor != descriptor; })};
}

}  // namespace metcodes::tables::compiled
