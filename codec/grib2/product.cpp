#include "codec/grib2/product.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "codec/grib2/product_blocks.h"
#include "tables/common_codes.h"
#include "tables/grib2/lookup.h"

namespace metcodes::grib2 {
namespace {

std::optional<int> figure(const Section& section, std::size_t octet, std::size_t count) {
  if (section.is_missing(octet, count)) return std::nullopt;
  return static_cast<int>(section.number(octet, count));
}

Time read_time(const Section& s, std::size_t at) {
  return to_time({s.u16(at), s.u8(at + 2), s.u8(at + 3), s.u8(at + 4), s.u8(at + 5), s.u8(at + 6)}).value_or(kNoTime);
}

// `start` plus the period at `octet`: a unit of code table 4.4 and a count.
Time add_period(Time start, const Section& section, std::size_t octet) {
  constexpr std::array<Time, 14> kFixed{kMinute, kHour, kDay, 0,         0,         0,          0,
                                        0,       0,     0,    3 * kHour, 6 * kHour, 12 * kHour, kSecond};
  constexpr std::array<std::int64_t, 14> kMonths{0, 0, 0, 1, 12, 120, 360, 1200};
  constexpr Time kLongest = kDay * 366 * 10'000;
  const std::size_t unit = section.u8(octet);
  const std::int64_t count = section.s32(octet + 1);
  if (start == kNoTime || unit >= kFixed.size() || section.is_missing(octet + 1, 4)) return kNoTime;
  if (kMonths[unit] != 0) return add_months(start, count * kMonths[unit]).value_or(kNoTime);
  if (kFixed[unit] == 0 || std::abs(count) > kLongest / kFixed[unit]) return kNoTime;
  const Time end = start + count * kFixed[unit];
  return in_calendar(end) ? end : kNoTime;
}

std::optional<FixedSurface> read_surface(const Section& section, std::size_t octet) {
  if (section.is_missing(octet, 1) || section.u8(octet) == 0) return std::nullopt;
  return FixedSurface{section.u8(octet), section.scaled(octet + 1)};
}

void read_member(const Section& section, std::size_t octet, std::size_t size, Product& product) {
  product.member = figure(section, octet + 1, size);
  product.ensemble_size = figure(section, octet + 1 + size, size);
}

void read_interval(const Section& section, std::size_t octet, Product& product) {
  product.interval_end = read_time(section, octet);
  if (section.u8(octet + 7) == 0) return;
  product.statistic = figure(section, octet + 12, 1);
  if (product.interval_end == kNoTime) product.interval_end = add_period(product.forecast_time, section, octet + 14);
}

void read_blocks(const Section& section, const ProductBlocks& at, Product& product) {
  product.forecast_time = add_period(product.reference_time, section, at.time);
  product.surface = read_surface(section, at.time + 5);
  product.second_surface = read_surface(section, at.time + 11);
  if (at.member != 0) read_member(section, at.member, at.member_size, product);
  if (at.derived != 0) product.derived_forecast = figure(section, at.derived, 1);
  if (at.percentile != 0) product.percentile = figure(section, at.percentile, 1);
  if (at.constituent != 0) product.constituent = figure(section, at.constituent, 2);
  if (at.probability != 0)
    product.probability = {section.u8(at.probability), section.scaled(at.probability + 1),
                           section.scaled(at.probability + 6)};
  if (at.interval != 0) read_interval(section, at.interval, product);
}

// Templates 4.30 to 4.35.
void read_satellite(const Section& section, int number, Product& product) {
  const bool is_simulated = number >= 32 && number <= 34;
  if (is_simulated) product.forecast_time = add_period(product.reference_time, section, 18);
  std::size_t at = is_simulated ? 23 : number == 35 ? 15 : 14;
  const std::size_t instrument_size = number == 30 ? 1 : 2;
  for (int remaining = section.u8(at++); remaining > 0; --remaining, at += 9 + instrument_size) {
    auto instrument = figure(section, at + 4, instrument_size);
    constexpr int kInstrumentBits = 0x7ff;  // the bits above them give the polarization
    if (instrument) *instrument &= kInstrumentBits;
    product.bands.push_back(
        {figure(section, at, 2), figure(section, at + 2, 2), instrument, section.scaled(at + 4 + instrument_size)});
  }
  if (number == 33 || number == 34) read_member(section, at, 1, product);
  if (number == 34) read_interval(section, at + 3, product);
}

// Words before the parameter's name, and a unit, for values that are about a parameter and not of it.
struct Aspect {
  std::string_view prefix, unit;
};

std::optional<Aspect> find_aspect(const Field& field, const Product& product, std::string_view unit) {
  const int number = field.product_template();
  const auto is_from = [&](int first, int last) { return number >= first && number <= last; };
  if (product.probability || number == 112 || number == 123) return Aspect{"Probability of ", "%"};
  if (number == 7) return Aspect{"Error of ", unit};
  if (is_from(105, 107) || is_from(128, 135)) return Aspect{"Anomaly or index of ", ""};
  if (is_from(146, 151)) return Aspect{"Verification score of ", ""};
  if (number != 35 || field.product.size() < 14 || field.product.is_missing(14, 1)) return std::nullopt;
  const std::array<Aspect, 7> qualities{{// code table 4.16
                                         {"Confidence index of ", ""},
                                         {"Quality indicator of ", ""},
                                         {"Correlation with the calibration product of ", ""},
                                         {"Standard deviation of ", unit},
                                         {"Random error of ", unit},
                                         {"Probability of ", ""},
                                         {"Quality value of ", ""}}};
  return qualities[std::min<std::size_t>(field.product.u8(14), qualities.size() - 1)];
}

void name_parameter(const Field& field, Product& product) {
  const auto entry = tables::grib2::find_parameter(field.discipline, product.category, product.number, field.centre(),
                                                   field.subcentre())
                         .value_or(tables::grib2::Parameter{});
  product.element = entry.element;
  product.name = entry.name;
  if (entry.element.empty())
    product.element = concat("VAR", field.discipline, '_', product.category, '_', product.number);
  if (entry.name.empty())
    product.name = concat("Parameter ", field.discipline, '.', product.category, '.', product.number);
  if (const auto aspect = find_aspect(field, product, entry.unit)) {
    product.name.insert(0, aspect->prefix);
    product.unit = aspect->unit;
    return;
  }
  product.unit = entry.unit;
  // The mean of classes is no class, and a spread or a difference is the same in kelvin as in degrees Celsius.
  const auto is_among = [](const std::optional<int>& code, std::initializer_list<int> codes) {
    return !code || std::find(codes.begin(), codes.end(), *code) != codes.end();
  };
  if (is_among(product.statistic, {2, 3, 100, 101}) && is_among(product.derived_forecast, {8, 9}))
    product.code_table = entry.code_table;
  const bool is_difference =
      field.discipline == 0 && product.category == 0 && (product.number == 9 || product.number == 14);
  product.has_celsius = entry.has_celsius && !is_difference && is_among(product.statistic, {0, 2, 3, 101}) &&
                        is_among(product.derived_forecast, {0, 1, 6, 8, 9});
}

std::string surface_text(const FixedSurface& surface, int centre) {
  const auto entry = tables::grib2::find_surface(surface.type, centre);
  std::string text = entry ? std::string(entry->name) : concat("Surface of type ", surface.type);
  const std::string_view unit = entry ? entry->unit : "";
  if (surface.value && (*surface.value != 0 || !unit.empty()))
    text += concat(' ', number_text(*surface.value), unit.empty() ? "" : " ", unit);
  return text;
}

std::string join_names(const Product& product, std::optional<int> SpectralBand::*member,
                       std::string_view (*name_of)(int)) {
  std::vector<int> seen;
  std::string text;
  for (const SpectralBand& band : product.bands) {
    const std::optional<int> code = band.*member;
    if (!code || std::find(seen.begin(), seen.end(), *code) != seen.end()) continue;
    seen.push_back(*code);
    const std::string_view name = name_of(*code);
    text += concat(text.empty() ? "" : ", ", name.empty() ? std::to_string(*code) : std::string(name));
  }
  return text;
}

}  // namespace

bool has_satellite_template(const Field& field) {
  return field.product_template() >= 30 && field.product_template() <= 35;
}

Product read_product(const Field& field) {
  const Section& section = field.product;
  const int number = field.product_template();
  Product product;
  product.reference_time = read_time(field.identification, 13);
  product.category = section.u8(10);
  product.number = section.u8(11);
  try {
    if (has_satellite_template(field))
      read_satellite(section, number, product);
    else if (const auto blocks = find_product_blocks(section))
      read_blocks(section, *blocks, product);
    else
      product.problem = concat("product template 4.", number, " is not known: no level or forecast time is read");
  } catch (const DecodeError& error) {
    product.problem = error.what();
  }
  name_parameter(field, product);
  return product;
}

std::string level_text(const Product& product, int centre) {
  if (!product.surface) return "";
  const std::string first = surface_text(*product.surface, centre);
  return product.second_surface ? concat(first, " to ", surface_text(*product.second_surface, centre)) : first;
}

std::string series_text(const Product& product) {
  return join_names(product, &SpectralBand::series, tables::satellite_series_name);
}

std::string satellite_text(const Product& product) {
  return join_names(product, &SpectralBand::satellite, tables::satellite_name);
}

std::string instrument_text(const Product& product) {
  return join_names(product, &SpectralBand::instrument, tables::instrument_name);
}

std::string number_text(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value, std::chars_format::general, 15).ptr};
}

}  // namespace metcodes::grib2
