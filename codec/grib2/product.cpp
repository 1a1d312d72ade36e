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

std::optional<Range> read_range(const Section& section, std::size_t octet) {
  if (octet == 0 || section.is_missing(octet, 1)) return std::nullopt;
  return Range{section.u8(octet), section.scaled(octet + 1), section.scaled(octet + 6)};
}

void read_blocks(const Section& section, const ProductBlocks& at, Product& product) {
  product.forecast_time = add_period(product.reference_time, section, at.time);
  product.surface = read_surface(section, at.time + 5);
  product.second_surface = read_surface(section, at.time + 11);
  if (at.member != 0) read_member(section, at.member, at.member_size, product);
  if (at.derived != 0) product.derived_forecast = figure(section, at.derived, 1);
  if (at.percentile != 0) product.percentile = figure(section, at.percentile, 1);
  if (at.constituent != 0) product.constituent = figure(section, at.constituent, 2);
  if (at.source != 0) product.source = figure(section, at.source, 1);
  product.size = read_range(section, at.size);
  product.wavelength = read_range(section, at.wavelength);
  product.period = read_range(section, at.period);
  if (at.quantile != 0) product.quantile = {section.u16(at.quantile), section.u16(at.quantile + 2)};
  if (at.probability != 0)
    product.probability = {section.u8(at.probability), section.scaled(at.probability + 1),
                           section.scaled(at.probability + 6)};
  if (at.interval != 0) read_interval(section, at.interval, product);
}

void read_satellite(const Section& section, const SatelliteTemplate& form, Product& product) {
  if (form.is_simulated()) product.forecast_time = add_period(product.reference_time, section, 18);
  std::size_t at = form.count + 1;
  for (int remaining = section.u8(form.count); remaining > 0; --remaining, at += form.band_size) {
    auto instrument = figure(section, at + 4, form.number == 30 ? 1 : 2);
    constexpr int kInstrumentBits = 0x7ff;  // the bits above them give the polarization
    if (instrument) *instrument &= kInstrumentBits;
    product.bands.push_back(
        {figure(section, at, 2), figure(section, at + 2, 2), instrument, section.scaled(at + form.wave_number)});
  }
  if (form.member_size != 0) read_member(section, at, form.member_size, product);
  if (form.has_interval) read_interval(section, at + 1 + 2 * form.member_size, product);
}

// Why valid_time() may not be the field's; empty if it is. `has_period` and `has_interval` are of its template.
std::string doubt_about_time(const Product& product, bool has_period, bool has_interval) {
  if (product.reference_time == kNoTime || product.interval_end != kNoTime) return "";
  const bool has_start = product.forecast_time != kNoTime;
  if (has_start ? !has_interval : !has_period) return "";
  const std::string cause = !product.problem.empty() ? product.problem
                            : has_start              ? "the end of its interval is missing or impossible"
                                                     : "its forecast time is missing or impossible";
  return concat(has_start ? "the start of its interval" : "its reference time",
                " is taken for its valid time, because ", cause);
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
  if ((number != 35 && number != 207) || field.product.size() < 14 || field.product.is_missing(14, 1))
    return std::nullopt;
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

bool has_satellite_template(const Field& field) { return find_satellite_template(field.product_template()) != nullptr; }

Product read_product(const Field& field) {
  const Section& section = field.product;
  const int number = field.product_template();
  Product product;
  product.reference_time = read_time(field.identification, 13);
  product.category = section.u8(10);
  product.number = section.u8(11);
  bool has_period = true, has_interval = false;
  try {
    if (const SatelliteTemplate* form = find_satellite_template(field.product_template())) {
      has_period = form->is_simulated();
      has_interval = form->has_interval;
      read_satellite(section, *form, product);
    } else if (const auto blocks = find_product_blocks(section, field.centre())) {
      has_interval = blocks->interval != 0;
      read_blocks(section, *blocks, product);
    } else {
      product.problem = concat("product template 4.", number, " is not known: no level or forecast time is read");
    }
  } catch (const DecodeError& error) {
    product.problem = error.what();
  }
  product.doubt = doubt_about_time(product, has_period, has_interval);
  name_parameter(field, product);
  return product;
}

std::string series_key(const Field& field) {
  const Section& section = field.product;
  std::string key(as_text(section.bytes()).substr(5));  // without its length, which the bands change
  const auto blank = [&](std::size_t octet, std::size_t count) {
    for (std::size_t at = octet - 6; octet != 0 && at < std::min(key.size(), octet - 6 + count); ++at) key[at] = 0;
  };
  const auto blank_time = [&](std::size_t octet) { blank(octet - 5, 10); };  // from the process and its cut-off on
  const auto blank_interval = [&](std::size_t octet) {
    blank(octet, 7);
    blank(octet + 8, 4);
    blank(octet + 14, 5);
  };
  try {
    if (const SatelliteTemplate* form = find_satellite_template(field.product_template())) {
      const std::size_t bands = section.u8(form->count), end = form->count + 1 + bands * form->band_size;
      if (form->is_simulated()) blank_time(18);
      if (form->member_size != 0) blank(end, 1 + 2 * form->member_size);
      if (form->has_interval) blank_interval(end + 1 + 2 * form->member_size);
      key.erase(form->count - 6, end - form->count);
    } else if (const auto at = find_product_blocks(section, field.centre())) {
      blank_time(at->time);
      // An analysis, an initialization and forecasts make one series (code table 4.3).
      const std::size_t process = at->constituent == 13 ? 12 : at->time - 6;
      if (section.u8(process) <= 2) blank(process, 1);
      blank(at->time + 6, 5);
      blank(at->time + 12, 5);
      blank(at->member, 1 + 2 * at->member_size);
      if (at->interval != 0) blank_interval(at->interval);
      if (read_range(section, at->wavelength).value_or(Range{}).is_one_value()) blank(at->wavelength + 1, 10);
      // JMA's templates end with the state of its radars.
      constexpr int kFirstLocal = 32768;
      if (field.product_template() >= kFirstLocal)
        key.resize(std::min<std::size_t>(key.size(), at->interval != 0 ? 53 : 29));
    }
  } catch (const DecodeError&) {
    return key;  // a short section stands for itself
  }
  return key;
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
