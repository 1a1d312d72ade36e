#include "codec/observations/layouts/column_choice.h"

#include <algorithm>
#include <set>
#include <utility>

#include "codec/observations/meaning/structure.h"
#include "tables/text.h"

namespace metcodes {
namespace {

using Source = ColumnChoice::Source;
using Part = ColumnChoice::Part;

const Column& column_of(const Family& family, const Source& source) {
  return family.tables[source.table].columns()[source.column];
}

bool descends_from(const Family& family, std::size_t table, std::size_t ancestor) {
  for (auto at = family.tables[table].parent; at; at = family.tables[*at].parent)
    if (*at == ancestor) return true;
  return false;
}

// Every child table has these, so they bring no rows unless nothing else does.
bool is_item(const std::string& name) { return name == "item" || name == "parent_item"; }

std::set<std::size_t> home_tables(const Family& family, std::span<const std::string> names) {
  std::set<std::size_t> homes;
  for (const bool items : {false, true}) {
    if (!homes.empty()) break;
    for (const std::string& name : names) {
      const auto home =
          std::ranges::find_if(family.tables, [&](const Table& table) { return table.find(name).has_value(); });
      if (home != family.tables.end() && is_item(name) == items) homes.insert(home - family.tables.begin());
    }
  }
  if (names.empty()) homes.insert(0);
  return homes;
}

// An ancestor's replication that became numbered columns is a sibling group like any other.
std::vector<Source> sources_of(const Family& family, std::size_t table, std::span<const std::string> names) {
  std::vector<Source> sources;
  for (std::size_t name = 0; name < names.size(); ++name) {
    for (std::optional<std::size_t> at = table; at; at = family.tables[*at].parent) {
      const auto column = family.tables[*at].find(names[name]);
      if (!column) continue;
      if (*at == table || family.tables[*at].columns()[*column].replication == 0)
        sources.push_back({*at, *column, name});
      break;
    }
  }
  return sources;
}

// A channel number or a period from one such replication says nothing about the values of another.
void add_parts(const Family& family, std::size_t table, std::vector<Source> sources, std::vector<Part>& parts) {
  const auto replication = [&](const Source& source) { return column_of(family, source).replication; };
  std::set<std::uint32_t> with_values, with_qualifiers;
  for (const Source& source : sources) {
    const auto descriptor = column_of(family, source).descriptor;
    if (replication(source) != 0 && descriptor)
      (descriptor->x() < kFirstMeasuredClass ? with_qualifiers : with_values).insert(replication(source));
  }
  std::vector<Part> apart;
  for (const std::uint32_t alone : with_qualifiers) {
    if (with_values.empty() || with_values.contains(alone)) continue;
    apart.push_back({table, sources});
    std::erase_if(apart.back().sources,
                  [&](const Source& each) { return replication(each) != 0 && replication(each) != alone; });
    std::erase_if(sources, [&](const Source& each) { return replication(each) == alone; });
  }
  parts.push_back({table, std::move(sources)});
  parts.insert(parts.end(), apart.begin(), apart.end());
}

std::string letters_of(std::string_view name) {
  std::string letters = tables::lower_case(name.substr(name.rfind('#') + 1));  // ecCodes writes "#2#pressure"
  std::erase_if(letters, [](char letter) { return letter == '_' || letter == '-' || letter == '>'; });
  return letters;
}

}  // namespace

ColumnChoice choose_columns(const Family& family, std::span<const std::string> names) {
  ColumnChoice choice{{}, std::vector<bool>(family.tables.size())};
  for (const std::size_t table : home_tables(family, names)) {
    add_parts(family, table, sources_of(family, table, names), choice.parts);
    for (std::optional<std::size_t> at = table; at; at = family.tables[*at].parent) choice.tables[*at] = true;
  }
  for (Part& part : choice.parts) {
    for (const Part& below : choice.parts) {
      const auto is_repeated = [&](const Source& source) {
        return is_item(names[source.name]) || std::ranges::count(below.sources, source) != 0;
      };
      if (descends_from(family, below.table, part.table) && std::ranges::all_of(part.sources, is_repeated))
        part.repeated_in.push_back(below.table);
    }
  }
  return choice;
}

bool has_twins(const Table& table, std::size_t column) {
  const Column& own = table.columns()[column];
  return !own.about && !own.key.empty() && std::ranges::any_of(table.columns(), [&](const Column& other) {
    return &other != &own && !other.about && other.key == own.key;
  });
}

std::string nearest_column(std::span<const Family* const> families, std::string_view name) {
  constexpr std::size_t kLongestName = 200;
  const std::string wanted = letters_of(name.substr(0, kLongestName));
  std::string best;
  std::pair<bool, std::size_t> least(true, kLongestName);
  for (const Family* family : families) {
    for (const Table& table : family->tables) {
      for (const Column& column : table.columns()) {
        const std::string letters = letters_of(column.name);
        const std::size_t distance = tables::edit_distance(wanted, letters);
        const bool is_far = distance > std::max<std::size_t>(wanted.size() / 4, 1);
        const bool holds_it = wanted.size() > 3 && letters.find(wanted) != std::string::npos;
        if ((is_far && !holds_it) || std::pair(is_far, distance) >= least) continue;
        least = {is_far, distance};
        best = column.name;
      }
    }
  }
  return best;
}

}  // namespace metcodes
