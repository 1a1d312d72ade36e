#include "codec/observations/schema/standard_layers.h"

#include <algorithm>

#include "codec/observations/meaning/qualifiers.h"
#include "tables/table_set.h"
#include "tables/text.h"

namespace metcodes::standard {
namespace {

using tables::ElementSet;
using tables::TableRow;

template <typename Value, std::size_t Count>
using Words = std::array<std::pair<std::string_view, Value>, Count>;

constexpr Words<Layer::Keeps, 4> kKeeps = {{{"report", Layer::Keeps::report},
                                            {"level", Layer::Keeps::level},
                                            {"profile", Layer::Keeps::profile},
                                            {"value", Layer::Keeps::value}}};
constexpr Words<GeometryType, 2> kGeometries = {{{"point", GeometryType::point}, {"any", GeometryType::any}}};
constexpr Words<Report::Shape, 4> kShapes = {{{"track", Report::Shape::track},
                                              {"arms", Report::Shape::arms},
                                              {"sections", Report::Shape::sections},
                                              {"sounding", Report::Shape::sounding}}};
constexpr Words<ColumnRole::Kind, 3> kKinds = {{{"measured", ColumnRole::Kind::measured},
                                                {"coordinate", ColumnRole::Kind::coordinate},
                                                {"held", ColumnRole::Kind::held}}};
constexpr Words<ColumnRole::Summary, 3> kSummaries = {
    {{"last", ColumnRole::Summary::last}, {"least", ColumnRole::Summary::least}, {"most", ColumnRole::Summary::most}}};
constexpr Words<Fact, 9> kFacts = {{{"@station", Fact::station},
                                    {"@channel", Fact::channel},
                                    {"@height", Fact::height},
                                    {"@time", Fact::time},
                                    {"@base_time", Fact::base_time},
                                    {"@lead_hours", Fact::lead_hours},
                                    {"@valid_from", Fact::valid_from},
                                    {"@valid_to", Fact::valid_to},
                                    {"@label", Fact::label}}};
constexpr Words<Conversion, 15> kConversions = {{{"trace", Conversion::trace},
                                                 {"times", Conversion::linear},
                                                 {"plus", Conversion::linear},
                                                 {"power_of_ten", Conversion::power_of_ten},
                                                 {"speed", Conversion::speed},
                                                 {"direction", Conversion::direction},
                                                 {"band_scale", Conversion::band_scale},
                                                 {"band_wave_number", Conversion::band_wave_number},
                                                 {"past_minutes", Conversion::past_minutes},
                                                 {"hours_after", Conversion::hours_after},
                                                 {"satellite", Conversion::satellite},
                                                 {"instrument", Conversion::instrument},
                                                 {"meaning", Conversion::meaning},
                                                 {"text", Conversion::text},
                                                 {"withdraw", Conversion::withdraw}}};

enum ColumnsCell : std::uint8_t { kLayers, kName, kElements, kWhen, kConversion, kKind, kUnit, kTitle };

Subject read_subject(const TableRow& row, std::string_view name) {
  if (name == "value") return {Subject::Kind::value};
  if (name == "sensor_height") return {Subject::Kind::sensor_height};
  if (name == "past_minutes") return {Subject::Kind::past_minutes};
  return {Subject::Kind::qualifier, qualifier_index(row, name)};
}

Condition read_condition(const TableRow& row, std::string_view name, std::string_view figures) {
  const bool negated = name.ends_with('!');
  return {read_subject(row, name.substr(0, name.size() - (negated ? 1 : 0))), tables::Figures(row, figures), negated};
}

Report read_report(const TableRow& row) {
  Report report{.label = row[1], .unless = ElementSet(row[3]), .row_starts = ElementSet(row[4])};
  for (const std::string_view list : tables::words(row[2])) report.needs.emplace_back(list);
  for (const std::string_view word : tables::words(row[5])) {
    const auto [name, value] = tables::name_and_value(word);
    if (name == "anchors")
      report.anchors = ElementSet(value);
    else if (name == "shape")
      report.shape = row.choose(value, kShapes);
    else
      report.conditions.push_back(read_condition(row, name, value));
  }
  return report;
}

void add_column(const TableRow& row, Layer& layer) {
  const std::vector<std::string_view> kind = tables::words(row[kKind]);
  if (kind.empty() || row[kTitle].empty()) row.reject(row[kName]);
  Column column{std::string(row[kName]), ColumnType::real, std::string(row[kTitle]), std::string(row[kUnit])};
  ColumnRole role{row.choose(kind[0], kKinds)};
  for (const std::string_view word : std::span(kind).subspan(1)) {
    if (word == "integer" || word == "text" || word == "time") {
      column.type = word == "integer" ? ColumnType::integer : word == "text" ? ColumnType::text : ColumnType::time;
    } else if (tables::all_digits(word)) {
      const tables::TableSet master({.master_version = tables::newest_master_version()});
      const auto element = master.element(tables::Descriptor(static_cast<std::uint32_t>(row.number(word))));
      if (!element) row.reject(word);
      column.type = ColumnType::integer;
      column.codes = master.code_table(*element);
    } else {
      role.summary = row.choose(word, kSummaries);
    }
  }
  layer.table.add(std::move(column));
  layer.roles.push_back(role);
}

void read_when(const TableRow& row, Rule& rule) {
  for (const std::string_view word : tables::words(row[kWhen])) {
    const auto [name, value] = tables::name_and_value(word);
    if (name == "with" || name == "without" || name == "about") {
      (name == "with" ? rule.with : name == "without" ? rule.without : rule.about) = ElementSet(value);
    } else if (name == "nearest") {
      const std::size_t colon = value.find(':');
      rule.nearest.emplace_back(read_subject(row, value.substr(0, colon)), row.number(value.substr(colon + 1)));
    } else if (name == "statistic") {
      rule.statistic = value;
      std::ranges::replace(rule.statistic, '_', ' ');
    } else if (name == "mean_minutes") {
      rule.longest_mean = 60 * row.number(value);
    } else if (name == "occurrence" && tables::all_digits(value)) {
      rule.occurrence = row.number(value);
    } else if (name == "occurrence") {
      rule.occurrence_from = qualifier_index(row, value);
    } else {
      rule.conditions.push_back(read_condition(row, name, value));
    }
  }
}

void add_rule(const TableRow& row, Layer& layer) {
  if (layer.table.columns().back().name != row[kName]) add_column(row, layer);
  Rule rule{.column = layer.table.columns().size() - 1};
  if (layer.roles.size() != rule.column + 1) row.reject(row[kName]);  // a column's rows must stand together
  rule.rank = std::ranges::count(layer.rules, rule.column, &Rule::column);
  if (row[kElements].starts_with('@'))
    rule.fact = row.choose(row[kElements], kFacts);
  else if (row[kElements].starts_with('2'))
    rule.marker = tables::Descriptor::parse(row[kElements]);
  else
    rule.elements = ElementSet(row[kElements]);
  read_when(row, rule);
  for (const std::string_view word : tables::words(row[kConversion])) {
    const auto [name, value] = tables::name_and_value(word);
    rule.conversion = row.choose(name, kConversions);
    if (rule.conversion == Conversion::linear) (name == "times" ? rule.times : rule.plus) = row.number(value);
    if (rule.conversion == Conversion::text) rule.text = value;
  }
  if (rule.conversion == Conversion::withdraw) {
    if (rule.rank == 0 || !layer.rules.back().counter) row.reject(row[kConversion]);
    rule.counter = layer.rules.back().counter;
  } else if (rule.occurrence != 0 || rule.occurrence_from) {
    rule.counter = std::ranges::count_if(layer.rules, [](const Rule& other) { return other.counter.has_value(); });
    if (rule.counter >= kMostCounters) row.reject(row[kWhen]);
  }
  layer.rules.push_back(std::move(rule));
}

std::vector<Layer> read_layers() {
  std::vector<Layer> list;
  for (const TableRow& row : tables::observation_table("standard_layers.tsv")) {
    Layer& layer = list.emplace_back();
    layer.table.name = row[0];
    layer.keeps = row.choose(row[1], kKeeps);
    layer.table.geometry = row.choose(row[2], kGeometries);
    layer.table.title = row[3];
    layer.table.add_fixed_columns();
    layer.table.add({"template", ColumnType::text, "Template: its layer in the RELATIONAL layout"});
    layer.roles.resize(layer.table.columns().size());
  }
  const auto named = [&](const TableRow& row, std::string_view name) -> Layer& {
    const auto found = std::ranges::find_if(list, [&](const Layer& layer) { return layer.table.name == name; });
    if (found == list.end()) row.reject(name);
    return *found;
  };
  for (const TableRow& row : tables::observation_table("standard_reports.tsv"))
    named(row, row[0]).reports.push_back(read_report(row));
  for (const TableRow& row : tables::observation_table("standard_columns.tsv"))
    for (const std::string_view name : tables::words(row[kLayers], ",")) add_rule(row, named(row, name));
  return list;
}

}  // namespace

std::span<const Layer> layers() {
  static const std::vector<Layer> list = read_layers();
  return list;
}

}  // namespace metcodes::standard
