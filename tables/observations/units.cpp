#include "tables/observations/units.h"

#include <cmath>

#include "tables/observations/table.h"
#include "tables/table_set.h"
#include "tables/text.h"

namespace metcodes::tables {
namespace {

struct Way {
  std::string_view to;
  std::string from;
  UnitConversion conversion;
};

std::vector<Way> read_ways() {
  std::vector<Way> ways;
  for (const TableRow& row : observation_table("units.tsv"))
    for (const std::string_view from : split(row[4], ','))
      ways.push_back({row[0], lower_case(from), {row.number(row[1]), row.number(row[2]), row.number(row[3])}});
  return ways;
}

std::optional<UnitConversion> find_way(std::string_view from, std::string_view to) {
  static const std::vector<Way> ways = read_ways();
  if (from == to) return UnitConversion();
  const std::string lower = lower_case(from);
  for (const Way& way : ways)
    if (way.to == to && way.from == lower) return way.conversion;
  return std::nullopt;
}

}  // namespace

double UnitConversion::operator()(double value) const {
  constexpr double kFinest = 1e9;
  const double result = value * multiplier / divisor + addend;
  return (multiplier != 1 || addend != 0) && std::abs(result) < 1e6 ? std::round(result * kFinest) / kFinest : result;
}

std::optional<UnitConversion> unit_conversion(const Element& element, std::string_view unit) {
  if (element.kind == ElementKind::text) return std::nullopt;
  if (const auto way = find_way(element.unit, unit)) return way;
  // Tables of other centres spell the units of WMO's elements in many ways.
  const TableSet master({.master_version = newest_master_version()});
  const auto known = element.descriptor.is_local() ? std::nullopt : master.element(element.descriptor);
  return known ? find_way(known->unit, unit) : std::nullopt;
}

bool are_different_units(std::string_view one, std::string_view other) {
  const auto changes = [](const std::optional<UnitConversion>& way) { return way && (*way)(1) != 1; };
  return changes(find_way(one, other)) || changes(find_way(other, one));
}

}  // namespace metcodes::tables
