#include "codec/observations/meaning/qualifiers.h"

#include <algorithm>
#include <bit>
#include <optional>

#include "tables/text.h"

namespace metcodes {
namespace {

constexpr auto kStandings = std::to_array<std::pair<std::string_view, Standing>>({{"other", Standing::other},
                                                                                  {"origin", Standing::origin},
                                                                                  {"stand_in", Standing::stand_in},
                                                                                  {"marked", Standing::marked}});

struct Figure {
  tables::Figures figures;
  Effect effect;
  std::optional<double> to_channel;  // what to add
};

struct Qualifier {
  std::string_view name;
  std::vector<Figure> figures;
  bool numbers_channels = false;
};

Figure read_figure(const tables::TableRow& row) {
  Figure figure{tables::Figures(row, row[1])};
  for (const std::string_view word : tables::words(row[2], ";")) {
    const auto [name, value] = tables::name_and_value(tables::trimmed(word));
    if (name == "statistic")
      figure.effect.statistic = value;
    else if (name == "processing")
      figure.effect.processing = value;
    else if (name == "time" || name == "place")
      (name == "time" ? figure.effect.time : figure.effect.place) = row.choose(value, kStandings);
    else if (name == "lead" || name == "wmo_number")
      (name == "lead" ? figure.effect.leads : figure.effect.wmo_number) = true;
    else if (name == "channel")
      figure.to_channel = row.number(value);
    else
      row.reject(word);
  }
  return figure;
}

std::vector<Qualifier> read_qualifiers() {
  std::vector<Qualifier> list;
  for (const tables::TableRow& row : tables::observation_table("qualifiers.tsv")) {
    if (list.empty() || list.back().name != row[0]) list.push_back({row[0]});
    if (list.size() > Qualifiers::kMost) row.reject(row[0]);
    if (row[1].empty()) continue;
    list.back().numbers_channels |= list.back().figures.emplace_back(read_figure(row)).to_channel.has_value();
  }
  return list;
}

const std::vector<Qualifier>& qualifiers() {
  static const std::vector<Qualifier> list = read_qualifiers();
  return list;
}

// A doubt outweighs a mark.
Standing combined(Standing one, Standing other) {
  return std::min(one, other) < Standing::plain ? std::min(one, other) : std::max(one, other);
}

}  // namespace

std::uint8_t qualifier_index(const tables::TableRow& asking, std::string_view name) {
  const auto found = std::ranges::find(qualifiers(), name, &Qualifier::name);
  if (found == qualifiers().end()) asking.reject(name);
  return static_cast<std::uint8_t>(found - qualifiers().begin());
}

std::uint8_t qualifier_index(std::string_view name) { return qualifier_index({"qualifiers.tsv", name}, name); }

bool is_significance(std::uint8_t qualifier) {
  return std::ranges::any_of(qualifiers()[qualifier].figures, [](const Figure& figure) {
    return figure.effect.leads || figure.effect.time != Standing::plain || figure.effect.place != Standing::plain;
  });
}

void Qualifiers::apply(std::uint8_t qualifier, double value) {
  const std::uint32_t bit = 1U << qualifier;
  values_[qualifier] = value;
  set_ |= bit;
  const Qualifier& known = qualifiers()[qualifier];
  const auto found =
      std::ranges::find_if(known.figures, [&](const Figure& figure) { return figure.figures.contains(value); });
  const bool is_listed = found != known.figures.end();
  if (known.numbers_channels) {
    channel_ = is_listed ? value + found->to_channel.value_or(kMissing) : kMissing;
  } else if (is_listed || (effective_ & bit) != 0) {
    effects_[qualifier] = is_listed ? &found->effect : nullptr;
    effective_ = is_listed ? effective_ | bit : effective_ & ~bit;
    sum_up_effects();
  }
}

void Qualifiers::sum_up_effects() {
  effect_ = {};
  for (std::uint32_t rest = effective_; rest != 0; rest &= rest - 1) {
    const Effect& effect = *effects_[std::countr_zero(rest)];
    if (effect_.statistic.empty()) effect_.statistic = effect.statistic;
    if (effect_.processing.empty()) effect_.processing = effect.processing;
    effect_.time = combined(effect_.time, effect.time);
    effect_.place = combined(effect_.place, effect.place);
    effect_.leads |= effect.leads;
    effect_.wmo_number |= effect.wmo_number;
  }
}

}  // namespace metcodes
