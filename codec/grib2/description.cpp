#include "codec/grib2/description.h"

#include <algorithm>
#include <map>

#include "tables/grib2/lookup.h"

namespace metcodes::grib2 {
namespace {

void append(std::string& text, const std::string& part) {
  if (!part.empty()) text += (text.empty() ? "" : ", ") + part;
}

std::string meaning_text(int table, std::optional<int> figure, const char* unknown, int centre = -1) {
  if (!figure) return "";
  const std::string_view meaning = tables::grib2::meaning(4, table, *figure, centre);
  return meaning.empty() ? concat(unknown, ' ', *figure) : std::string(meaning);
}

// Code table 4.91. Producers fill a range that they don't use with zeros, and some reverse a scale factor's sign.
std::string range_text(const std::optional<Range>& range, double scale, const char* unit) {
  if (!range) return "";
  constexpr double kImpossible = 1e9;
  const auto limit = [&](const char* relation, const std::optional<double>& value) {
    return value.value_or(0) == 0 || *value * scale >= kImpossible
               ? ""
               : concat(relation, number_text(*value * scale), ' ', unit);
  };
  switch (range->type) {
    case 0:
    case 5:
      return limit(range->type == 0 ? "below " : "up to ", range->first);
    case 4:
    case 9:
      return limit(range->type == 4 ? "below " : "up to ", range->second);
    case 3:
    case 8:
      return limit(range->type == 3 ? "above " : "from ", range->first);
    case 1:
    case 6:
      return limit(range->type == 1 ? "above " : "from ", range->second);
    case 2:
    case 7:
    case 10:
      return limit((number_text(range->first.value_or(0) * scale) + " to ").c_str(), range->second);
    default:
      return limit("", range->first);
  }
}

std::string time_text(const char* label, Time time) {
  constexpr std::size_t kToTheSecond = 19;
  return time == kNoTime ? "" : concat(label, ' ', iso_time(time).substr(0, kToTheSecond), 'Z');
}

std::string event_text(const Product& product) {
  if (!product.probability) return "";
  const auto& [type, lower, upper] = *product.probability;
  const auto limit = [](const char* relation, const std::optional<double>& value) {
    return relation + (value ? number_text(*value) : "an unknown limit");
  };
  // Code table 4.9.
  if (type == 0 || type == 4) return limit("below ", type == 0 ? lower : upper);
  if (type == 1 || type == 3) return limit("above ", type == 3 ? lower : upper);
  if (type == 2) return limit("from ", lower) + limit(" to ", upper);
  return type == 5 ? limit("equal to ", lower) : meaning_text(9, type, "event");
}

std::string numbered(const char* label, std::optional<int> number) { return number ? concat(label, ' ', *number) : ""; }

// What it says of an ensemble or a distribution.
std::string summary_text(const Product& product) {
  std::string text = event_text(product);
  append(text, numbered("percentile", product.percentile));
  if (product.quantile) append(text, concat("quantile ", product.quantile->value, " of ", product.quantile->count));
  append(text, meaning_text(7, product.derived_forecast, "derived forecast"));
  return text;
}

using Trait = std::string (*)(const Raster&);

// What may set a field apart, in the order in which it is said.
constexpr Trait kTraits[] = {
    [](const Raster& r) { return satellite_text(r.product); },
    [](const Raster& r) { return instrument_text(r.product); },
    [](const Raster& r) { return summary_text(r.product); },
    [](const Raster& r) { return numbered("member", r.product.member); },
    [](const Raster& r) { return meaning_text(10, r.product.statistic, "statistic"); },
    [](const Raster& r) { return time_text("valid", r.product.valid_time()); },
    [](const Raster& r) {
      return time_text("since", r.product.interval_end == kNoTime ? kNoTime : r.product.forecast_time);
    },
    [](const Raster& r) { return time_text("reference time", r.product.reference_time); },
    [](const Raster& r) { return concat("template 4.", r.field.product_template()); },
};

// The positions of the texts that are the same, for each text that is not alone.
std::vector<std::vector<std::size_t>> twins(const std::vector<std::string>& texts) {
  std::map<std::string_view, std::vector<std::size_t>> positions;
  for (std::size_t i = 0; i < texts.size(); ++i) positions[texts[i]].push_back(i);
  std::vector<std::vector<std::size_t>> groups;
  for (auto& [text, group] : positions)
    if (group.size() > 1) groups.push_back(std::move(group));
  return groups;
}

// Adds the trait to the texts of those twins that differ in it.
template <typename Of>
void tell_apart(std::vector<std::string>& texts, const std::vector<std::size_t>& group, const Of& trait_of) {
  std::vector<std::string> traits(group.size());
  std::transform(group.begin(), group.end(), traits.begin(), trait_of);
  if (std::all_of(traits.begin(), traits.end(), [&](const std::string& trait) { return trait == traits[0]; })) return;
  for (std::size_t i = 0; i < group.size(); ++i) append(texts[group[i]], traits[i]);
}

// The octets of section 4, from 0, in which the group's fields differ.
std::vector<std::size_t> differing_octets(const std::vector<Raster>& rasters, const std::vector<std::size_t>& group) {
  const Bytes first = rasters[group[0]].field.product.bytes();
  std::vector<bool> differs(first.size());
  for (const std::size_t index : group) {
    const Bytes other = rasters[index].field.product.bytes();
    for (std::size_t at = 0; at < std::min(first.size(), other.size()); ++at)
      if (first[at] != other[at]) differs[at] = true;
  }
  std::vector<std::size_t> octets;
  for (std::size_t at = 0; at < differs.size(); ++at)
    if (differs[at]) octets.push_back(at);
  return octets;
}

}  // namespace

std::string constituent_text(const Product& product, int centre) {
  return meaning_text(230, product.constituent, "Constituent", centre);
}

std::string parameter_text(const Product& product, int centre) {
  std::string text = product.name;
  append(text, constituent_text(product, centre));
  append(text, meaning_text(238, product.source, "source or sink"));
  if (const std::string size = range_text(product.size, 1e6, "um"); !size.empty()) append(text, "size " + size);
  append(text, range_text(product.wavelength, 1e9, "nm"));
  if (const std::string period = range_text(product.period, 1, "s"); !period.empty()) append(text, "period " + period);
  return text;
}

std::string series_title(const Product& product, int centre) {
  std::string text = parameter_text(product, centre);
  append(text, level_text(product, centre));
  append(text, summary_text(product));
  append(text, meaning_text(10, product.statistic, "statistic"));
  return text;
}

std::vector<double> micrometres(const Product& product) {
  std::vector<double> lengths;
  for (const SpectralBand& band : product.bands)
    if (band.wave_number > 0.0) lengths.push_back(std::round(1e9 / *band.wave_number) / 1e3);
  return lengths;
}

std::string list_text(const std::vector<double>& numbers) {
  std::string text;
  for (const double number : numbers) append(text, number_text(number));
  return text;
}

std::vector<std::string> describe(const std::vector<Raster>& rasters) {
  std::vector<std::string> texts;
  for (const Raster& raster : rasters) {
    std::string& text = texts.emplace_back(parameter_text(raster.product, raster.field.centre()));
    append(text, level_text(raster.product, raster.field.centre()));
    if (const std::string channels = list_text(micrometres(raster.product)); !channels.empty())
      append(text, channels + " um");
  }
  for (const Trait trait : kTraits)
    for (const auto& group : twins(texts)) tell_apart(texts, group, [&](std::size_t i) { return trait(rasters[i]); });
  // What we have no words for, such as a tile or a generating process, is given by its octets.
  constexpr std::size_t kOctetsShown = 4;
  for (const auto& group : twins(texts)) {
    const std::vector<std::size_t> octets = differing_octets(rasters, group);
    const bool is_short = octets.size() <= kOctetsShown && (octets.empty() || octets.front() >= 4);  // of one length
    tell_apart(texts, group, [&](std::size_t i) {
      if (!is_short) return concat("field ", rasters[i].number);
      std::string text;
      for (const std::size_t at : octets)
        append(text, concat("octet ", at + 1, " = ", rasters[i].field.product.u8(at + 1)));
      return text;
    });
  }
  return texts;
}

}  // namespace metcodes::grib2
