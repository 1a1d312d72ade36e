#include "tables/common_codes.h"

#include <array>
#include <utility>

#include "tables/compiled_data.h"

namespace metcodes::tables {
namespace {

std::string_view meaning(Descriptor descriptor, int figure) {
  for (const auto& table : compiled::rows_of(compiled::code_tables(), descriptor)) {
    if (table.centre != compiled::kWmo) continue;
    for (const auto& row : compiled::meanings().subspan(table.first, table.count))
      if (row.figure == figure) return compiled::text(row.text);
  }
  return {};
}

}  // namespace

std::string_view centre_name(int centre) { return meaning({0, 1, 35}, centre); }
std::string_view satellite_name(int satellite) { return meaning({0, 1, 7}, satellite); }
std::string_view instrument_name(int instrument) { return meaning({0, 2, 19}, instrument); }
std::string_view satellite_series_name(int series) { return meaning({0, 2, 20}, series); }

std::string_view data_category_name(int category) {
  // Shorter than WMO's words, which some categories need a line for.
  static constexpr auto kNames = std::to_array<std::pair<int, std::string_view>>({
      {0, "Land surface"},
      {1, "Sea surface"},
      {2, "Soundings, not from satellites"},
      {3, "Satellite soundings"},
      {4, "Single-level upper air, not from satellites"},
      {5, "Single-level upper air from satellites"},
      {6, "Radar"},
      {7, "Synoptic features"},
      {8, "Physical and chemical constituents"},
      {9, "Dispersal and transport"},
      {10, "Radiological data"},
      {11, "Tables"},
      {12, "Surface from satellites"},
      {13, "Forecasts"},
      {14, "Warnings"},
      {20, "Status"},
      {21, "Satellite radiances"},
      {22, "Satellite radar"},
      {23, "Satellite lidar"},
      {24, "Satellite scatterometry"},
      {25, "Satellite altimetry"},
      {26, "Satellite spectrometry"},
      {27, "Satellite gravity measurement"},
      {28, "Satellite precision orbit"},
      {29, "Space environment"},
      {30, "Satellite calibration"},
      {31, "Oceanography"},
      {32, "Ground-based lidar"},
      {101, "Satellite images"},
      {255, "Other"},
  });
  for (const auto& [figure, name] : kNames)
    if (figure == category) return name;
  return {};
}

std::string_view data_subcategory_name(int category, int subcategory) {
  for (const auto& row : compiled::subcategories())
    if (row.category == category && row.subcategory == subcategory) return compiled::text(row.name);
  return {};
}

}  // namespace metcodes::tables
