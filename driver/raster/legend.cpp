#include "driver/raster/legend.h"

#include <string>

#include "codec/grib2/packing.h"
#include "tables/grib2/lookup.h"

namespace metcodes::driver {
namespace {

using Colour = std::uint32_t;  // 0xRRGGBB
constexpr Colour kClear = 0x1ffffff, kSea = 0x1f5fa8, kLand = 0x5a9e4b, kCloud = 0xf2f2f2;

// Colours for the figures from `first` on.
struct Run {
  int table, first;
  std::size_t count;
  Colour colours[16];
};

constexpr Run kRuns[] = {
    {217, 0, 4, {kSea, kLand, kCloud, kClear}},
    // No scene; forests; shrubs and savannah; grass, wetland and crops; towns; mosaic; ice
    {218, 0, 10, {kClear, 0x1b5e20, 0x2e7d32, 0x558b2f, 0x689f38, 0x43843f, 0x9e9d24, 0xc0b35a, 0x8fae4a, 0xc5c55a}},
    {218, 10, 9, {0x9ccc65, 0x4db6ac, 0xd9c46a, 0xb0413e, 0xaebd5c, 0xc8f4f9, 0xe3c998, kSea, 0xa1a58d}},
    // Cloud phases
    {218, 19, 6, {0xffcc80, 0xffe9a8, 0xd7bde2, 0xb3e5fc, 0xffffff, 0xba68c8}},
    // Snow, ice and glint; clouds from low (warm tints) to high (cold tints)
    {218, 97, 10, {0x9ff0e8, 0x7fd0f0, 0xfff176, 0xd9d9d9, 0xf0a060, 0xf5b880, 0xf8d0a8, 0xd8d090, 0xe6e0b0, 0xf0ecd0}},
    {218, 107, 6, {0xffffff, 0xc5d8ff, 0xe0e6f8, 0xa0a0a0, 0xffd9b0, 0xd0e8ff}},
    {219, 0, 4, {0x4daf4a, 0xffd92f, 0xff7f00, 0xe41a1c}},
    {222, 0, 2, {0xe0e0e0, 0x2166ac}},
    {223, 0, 4, {0x404040, 0xffb300, 0xe31a1c, kClear}},
};

// For the other tables, colours that are easy to tell apart.
constexpr Colour kDistinct[] = {0xd0d0d0, 0x3b75af, 0xef8636, 0x519e3e, 0xc53a32, 0x8d69b8,
                                0x84584e, 0xd57dbf, 0xbcbd45, 0x57bbcc, 0x2f4b7c, 0xf2c14e};

GDALColorEntry colour_of(int table, int figure) {
  Colour colour = kDistinct[figure % std::size(kDistinct)];
  for (const Run& run : kRuns)
    if (run.table == table && static_cast<std::size_t>(figure - run.first) < run.count)
      colour = run.colours[figure - run.first];
  const auto part = [&](int shift) { return static_cast<short>(colour >> shift & 0xff); };
  return {part(16), part(8), part(0), static_cast<short>(colour == kClear ? 0 : 255)};
}

}  // namespace

Legend::Legend(int code_table) {
  attributes.SetTableType(GRTT_THEMATIC);
  attributes.CreateColumn("Value", GFT_Integer, GFU_MinMax);
  attributes.CreateColumn("Class", GFT_String, GFU_Name);
  attributes.CreateColumn("Red", GFT_Integer, GFU_Red);
  attributes.CreateColumn("Green", GFT_Integer, GFU_Green);
  attributes.CreateColumn("Blue", GFT_Integer, GFU_Blue);
  attributes.CreateColumn("Alpha", GFT_Integer, GFU_Alpha);
  // The colours end with the last class, so that a map's legend does too.
  for (int figure = 0; figure < grib2::kMissingFigure; ++figure) {
    const std::string name(tables::grib2::meaning(4, code_table, figure));
    if (name.empty()) continue;
    for (int next = names.size(); next <= figure; ++next) {
      names.AddString(next == figure ? name.c_str() : "");
      const GDALColorEntry colour = colour_of(code_table, next);
      colours.SetColorEntry(next, &colour);
    }
    const GDALColorEntry colour = colour_of(code_table, figure);
    const int row = attributes.GetRowCount();
    attributes.SetRowCount(row + 1);
    attributes.SetValue(row, 0, figure);
    attributes.SetValue(row, 1, name.c_str());
    int column = 2;
    for (const int part : {colour.c1, colour.c2, colour.c3, colour.c4}) attributes.SetValue(row, column++, part);
  }
}

}  // namespace metcodes::driver
