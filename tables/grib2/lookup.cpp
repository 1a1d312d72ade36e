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
  std::uint16_t code_table;
  bool has_celsius;
  std::uint32_t texts;
};

struct SurfaceRow {
  int type, centre;
  std::uint32_t texts;
};

struct CodeRow {
  Key key;
  int centre;
  std::uint32_t text;
};

struct NoDataRow {
  int centre, discipline, category, first, last;
  int missing, no_coverage;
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
  for (const SurfaceRow& row : kSurfaces) {
    if (row.type != type || (row.centre != kAny && row.centre != centre)) continue;
    const auto [abbreviation, name, unit] = three_texts(row.texts);
    return Surface{abbreviation, name, unit};
  }
  return std::nullopt;
}

std::string_view meaning(int section, int table, int figure, int centre) {
  const Key key{section, table, figure};
  for (const auto* row = first_from(kCodes, key); row != std::end(kCodes) && row->key == key; ++row)
    if (row->centre == kAny || row->centre == centre) return &kTexts[row->text];
  return "";
}

std::vector<double> no_data_values(int discipline, int category, int number, int centre) {
  for (const NoDataRow& row : kNoData) {
    if (row.centre != centre || row.discipline != discipline || row.category != category || number < row.first ||
        number > row.last)
      continue;
    std::vector<double> values(1, row.missing);
    if (row.no_coverage != row.missing) values.push_back(row.no_coverage);
    return values;
  }
  return {};
}

}  // namespace metcodes::tables::grib2
