#include "tables/grib2/lookup.h"

#include <algorithm>
#include <array>
#include <cstdint>

namespace metcodes::tables::grib2 {
namespace {

using Key = std::array<int, 3>;
constexpr int kAny = -1;

struct ParameterRow {
  Key key;
  int centre, subcentre;
  std::uint8_t code_table;
  bool has_celsius;
  std::uint32_t texts;
};

struct SurfaceRow {
  int type;
  std::uint32_t texts;
};

struct CodeRow {
  Key key;
  std::uint32_t text;
};

#include "grib2_arrays.inc"

std::array<std::string_view, 3> three_texts(std::uint32_t offset) {
  std::array<std::string_view, 3> texts;
  for (std::string_view& text : texts) {
    text = &kTexts[offset];
    offset += text.size() + 1;
  }
  return texts;
}

template <typename Row, std::size_t Size>
const Row* first_from(const Row (&rows)[Size], const Key& key) {
  return std::partition_point(rows, rows + Size, [&](const Row& row) { return row.key < key; });
}

}  // namespace

std::optional<Parameter> find_parameter(int discipline, int category, int number, int centre, int subcentre) {
  const Key key{discipline, category, number};
  for (const auto* row = first_from(kParameters, key); row != std::end(kParameters) && row->key == key; ++row) {
    if ((row->centre == kAny || row->centre == centre) && (row->subcentre == kAny || row->subcentre == subcentre)) {
      const auto [element, name, unit] = three_texts(row->texts);
      return Parameter{element, name, unit, row->code_table, row->has_celsius};
    }
  }
  return std::nullopt;
}

std::optional<Surface> find_surface(int type, int centre) {
  constexpr int kFirstLocal = 192, kNcep = 7;
  if (type >= kFirstLocal && centre != kNcep) return std::nullopt;
  for (const SurfaceRow& row : kSurfaces) {
    if (row.type != type) continue;
    const auto [abbreviation, name, unit] = three_texts(row.texts);
    return Surface{abbreviation, name, unit};
  }
  return std::nullopt;
}

std::string_view meaning(int section, int table, int figure) {
  const Key key{section, table, figure};
  const CodeRow* row = first_from(kCodes, key);
  return row != std::end(kCodes) && row->key == key ? &kTexts[row->text] : "";
}

}  // namespace metcodes::tables::grib2
