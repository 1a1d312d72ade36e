#include "codec/descriptors/crex_units.h"

#include <algorithm>
#include <array>

#include "codec/error.h"

namespace metcodes {
namespace {

struct Conversion {
  int figure;  // in C-6
  std::string_view from, to;
  UnitChange change;
};

constexpr UnitChange kCelsius{100, 27315, 100};
constexpr auto kConversions = std::to_array<Conversion>({
    {1, "m", "m", {}},
    {3, "s", "s", {}},
    {5, "K", "K", {}},
    {32, "Pa", "Pa", {}},
    {40, "C", "K", kCelsius},  // Table C's own example
    {60, "Cel", "K", kCelsius},
    {350, "\u00B0C", "K", kCelsius},
    {201, "kt", "m/s", {1852, 0, 3600}},
    {510, "ft", "m", {3048, 0, 10'000}},
    {523, "daPa", "Pa", {10}},
    {530, "hPa", "Pa", {100}},
    {535, "nbar", "Pa", {1, 0, 10'000}},
    {710, "mm", "m", {1, 0, 1000}},
    {710, "mm", "kg m-2", {}},
    {711, "mm/s", "kg m-2 s-1", {}},
    {712, "mm/h", "kg m-2 s-1", {1, 0, 3600}},
    {712, "mm h-1", "kg m-2 s-1", {1, 0, 3600}},
    {715, "cm", "m", {1, 0, 100}},
    {716, "cm/s", "m/s", {1, 0, 100}},
    {731, "m/s", "m/s", {}},
    {740, "km", "m", {1000}},
    {741, "km/h", "m/s", {1000, 0, 3600}},
    {801, "kPa", "Pa", {1000}},
});

// A difference of temperatures is the same in both scales.
bool is_difference(const tables::Element& element) {
  constexpr std::array<std::string_view, 7> kWords = {"change", "deviation",  "delta", "uncertainty",
                                                      "index",  "difference", "error"};
  return std::ranges::any_of(kWords,
                             [&](std::string_view word) { return element.key.find(word) != std::string_view::npos; });
}

}  // namespace

UnitChange crex_unit_change(const tables::Element& element, std::optional<int> replacement) {
  if (!replacement && (element.crex_unit == element.unit || element.kind != tables::ElementKind::number)) return {};
  const std::string_view to = element.unit == "m s-1" ? "m/s" : element.unit;
  bool is_known = false;
  for (const Conversion& conversion : kConversions) {
    if (replacement ? conversion.figure != *replacement : conversion.from != element.crex_unit) continue;
    if (conversion.to == to)
      return conversion.change.addend != 0 && is_difference(element) ? UnitChange() : conversion.change;
    is_known |= conversion.from != conversion.to;
  }
  if (!replacement && !is_known) return {};  // the same unit, spelt otherwise
  fail(element.descriptor.crex_text(), " is given in ",
       replacement ? concat("unit ", *replacement, " of table C-6") : std::string(element.crex_unit),
       ", which can't be turned into \"", element.unit, "\"");
}

}  // namespace metcodes
