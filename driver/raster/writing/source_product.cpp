#include "driver/raster/writing/source_product.h"

#include <algorithm>
#include <utility>

#include "codec/grib2/product_writer.h"
#include "tables/common_codes.h"
#include "tables/grib2/lookup.h"

namespace metcodes::driver {
namespace {

using grib2::ProductRequest;

Setting piece_of(const Setting& whole, std::string_view piece) {
  return {"a part of " + whole.origin, std::string(piece)};
}

// GDAL's GRIB driver once wrote "sec UTC" after the number.
Time seconds_of(const Setting& item) {
  constexpr double kLongest = 4e11;
  const double seconds = piece_of(item, std::string_view(item.text).substr(0, item.text.find("sec"))).number();
  if (std::abs(seconds) > kLongest) item.refuse("a number of seconds");
  return std::llround(seconds) * kSecond;
}

Time time_of(const Setting& item) {
  const Time time = seconds_of(item);
  if (!in_calendar(time)) item.refuse("a time in seconds since 1970");
  return time;
}

std::array<int, 3> parameter_of(const Setting& setting) {
  const auto parts = tables::split(setting.text, '.');
  const auto is_figure = [](std::string_view part) {
    return tables::all_digits(part) && part.size() <= 3 && std::stoi(std::string(part)) <= UINT8_MAX;
  };
  if (parts.size() != 3 || !std::all_of(parts.begin(), parts.end(), is_figure))
    setting.refuse("the discipline, category and number of code table 4.2, as 3.0.7");
  return {piece_of(setting, parts[0]).figure(), piece_of(setting, parts[1]).figure(),
          piece_of(setting, parts[2]).figure()};
}

// "METEOSAT 10" is also found as Meteosat-10.
int figure_or_name(const Setting& setting, std::string_view (*name_of)(int), const char* table) {
  if (tables::all_digits(setting.text)) return setting.figure();
  const auto plain = [](std::string_view name) {
    std::string letters = tables::upper_case(name);
    std::erase_if(letters, [](char c) { return c == ' ' || c == '-' || c == '_'; });
    return letters;
  };
  constexpr int kFigures = 2047;
  std::vector<int> found;
  for (int figure = 0; figure < kFigures; ++figure)
    if (!name_of(figure).empty() && plain(name_of(figure)) == plain(setting.text)) found.push_back(figure);
  if (found.size() != 1) setting.refuse(concat("a figure of ", table, ", or a name that only one figure has"));
  return found[0];
}

void set_surfaces(int type, std::span<const double> values, ProductRequest& request) {
  request.surface = {type, values.empty() ? std::nullopt : std::optional(values[0])};
  request.second_surface.reset();
  if (values.size() == 2) request.second_surface = {type, values[1]};
}

// "100:50000".
void read_level(const Setting& option, ProductRequest& request) {
  const auto parts = tables::split(option.text, ':');
  if (parts.empty() || parts.size() > 3 || !tables::all_digits(parts[0]))
    option.refuse("a type of code table 4.5 with up to two values, as 100:50000");
  std::vector<double> values;
  for (std::size_t i = 1; i < parts.size(); ++i) values.push_back(piece_of(option, parts[i]).number());
  set_surfaces(piece_of(option, parts[0]).figure(), values, request);
}

// "50000-ISBL", or "0-0.1-DBLL" for a layer.
void read_short_level(const Setting& item, ProductRequest& request) {
  if (item.text.ends_with("undefined")) return;
  std::vector<double> values;
  const char* rest = item.text.c_str();
  for (char* end = nullptr; values.size() < 2; rest = end + 1) {
    const double value = CPLStrtod(rest, &end);
    if (end == rest || *end != '-') break;
    values.push_back(value);
  }
  for (int type = 1; type < UINT8_MAX; ++type) {
    const auto entry = tables::grib2::find_surface(type, request.origin.centre.value_or(0));
    if (entry && *rest != '\0' && entry->abbreviation == rest) return set_surfaces(type, values, request);
  }
  item.refuse("a level, as 50000-ISBL; or give the option LEVEL");
}

// "CENTER=7(US-NCEP) SUBCENTER=0 ...".
void read_identification(const Setting& item, ProductRequest& request) {
  grib2::Origin& origin = request.origin;
  const std::pair<std::string_view, std::optional<int>*> figures[] = {{"CENTER=", &origin.centre},
                                                                      {"SUBCENTER=", &origin.subcentre},
                                                                      {"MASTER_TABLE=", &origin.master_table},
                                                                      {"LOCAL_TABLE=", &origin.local_table},
                                                                      {"SIGNF_REF_TIME=", &origin.significance},
                                                                      {"PROD_STATUS=", &origin.status},
                                                                      {"TYPE=", &origin.type}};
  for (const std::string_view word : tables::words(item.text)) {
    const Setting value = piece_of(item, word.substr(word.find('=') + 1));
    for (const auto& [key, figure] : figures)
      if (word.starts_with(key)) *figure = value.figure();
    if (word.starts_with("REF_TIME=")) request.original_time = value.iso_time();
  }
}

std::vector<std::uint8_t> octets_of(const Setting& item) {
  std::vector<std::uint8_t> octets;
  for (const std::string_view word : tables::words(item.text)) {
    const int octet = piece_of(item, word).figure();
    if (octet > UINT8_MAX) item.refuse("a list of octets");
    octets.push_back(static_cast<std::uint8_t>(octet));
  }
  if (octets.size() < 2) item.refuse("a list of octets");
  return octets;
}

// Gathers the request. An option comes before the octets of a template, and those before single metadata items.
class Reader {
 public:
  Reader(GDALRasterBand& band, const CreationOptions& options) : band_(band), options_(options) {}

  ProductRequest read() {
    if (const auto item = find_item(band_, "GRIB_IDS")) read_identification(*item, request_);
    if (const auto option = options_.find("CENTRE")) set_centre(option->figure());
    if (const auto option = options_.find("SUBCENTRE")) request_.origin.subcentre = option->figure();
    read_template();
    read_parameter();
    read_times();
    if (const auto option = options_.find("LEVEL"))
      read_level(*option, request_);
    else if (const auto item = loose_item("GRIB_SHORT_NAME"))
      read_short_level(*item, request_);
    read_interval();
    read_band();
    return request_;
  }

 private:
  // An item that counts only if no template's octets say the same.
  std::optional<Setting> loose_item(const char* name) const {
    return came_from_grib_ ? std::nullopt : find_item(band_, name);
  }

  std::optional<Setting> option_or_item(const std::string& name) const {
    const auto option = options_.find(name);
    return option ? option : loose_item(("GRIB_" + name).c_str());
  }

  void set_centre(int centre) {
    if (request_.origin.centre != centre) request_.origin.subcentre.reset();
    request_.origin.centre = centre;
  }

  void read_template() {
    const auto number = find_item(band_, "GRIB_PDS_PDTN"), octets = find_item(band_, "GRIB_PDS_TEMPLATE_NUMBERS");
    if (!number || !octets) return;
    came_from_grib_ = true;
    request_.octets = octets_of(*octets);
    if (const auto option = options_.find("SOURCE_TEMPLATE"); !option || option->boolean())
      request_.template_number = number->figure();
  }

  void read_parameter() {
    const auto option = options_.find("PARAMETER"), item = find_item(band_, "GRIB_PARAMETER");
    const auto discipline = find_item(band_, "GRIB_DISCIPLINE");
    if (option || item)
      request_.parameter = parameter_of(option ? *option : *item);
    else if (discipline && came_from_grib_ && discipline->figure() <= UINT8_MAX)
      request_.parameter = {discipline->figure(), request_.octets[0], request_.octets[1]};
    else
      fail("it has no parameter; give one with the option PARAMETER, as PARAMETER=0.0.0 for temperature");
  }

  void read_times() {
    if (const auto item = find_item(band_, "GRIB_REF_TIME")) {
      if (request_.original_time == kNoTime) request_.original_time = time_of(*item);
      if (request_.original_time != time_of(*item)) request_.reference_time = time_of(*item);
    }
    const auto valid = find_item(band_, "GRIB_VALID_TIME");
    if (const auto option = options_.find("TIME")) {
      request_.valid_time = option->iso_time();
    } else if (valid && !request_.template_number) {
      request_.valid_time = time_of(*valid);
      if (request_.reference_time == kNoTime) request_.reference_time = request_.original_time;
    }
    const auto option = options_.find("REF_TIME");
    if (!option) return;
    const Time old_start = std::exchange(request_.reference_time, option->iso_time());
    if (!options_.find("TIME") && request_.valid_time != kNoTime && old_start != kNoTime)
      request_.valid_time += request_.reference_time - old_start;
  }

  void read_interval() {
    if (const auto setting = option_or_item("STATISTIC"))
      request_.statistic = tables::all_digits(setting->text.substr(0, 1))
                               ? setting->figure()
                               : setting->choice("AVERAGE ACCUMULATION MAXIMUM MINIMUM");  // code table 4.10
    if (const auto option = options_.find("INTERVAL")) {
      constexpr double kLongest = 1e7;
      if (option->number() <= 0 || option->number() > kLongest) option->refuse("a positive number of hours");
      request_.interval = std::llround(option->number() * 3600) * kSecond;
    } else if (const auto item = loose_item("GRIB_INTERVAL_SECONDS")) {
      request_.interval = seconds_of(*item);
    }
  }

  void read_band() {
    grib2::SpectralBand& band = request_.band;
    if (const auto setting = option_or_item("SATELLITE_SERIES"))
      band.series = figure_or_name(*setting, tables::satellite_series_name, "BUFR code table 0 02 020");
    if (const auto setting = option_or_item("SATELLITE"))
      band.satellite = figure_or_name(*setting, tables::satellite_name, "common code table C-5");
    if (const auto setting = option_or_item("INSTRUMENT"))
      band.instrument = figure_or_name(*setting, tables::instrument_name, "common code table C-8");
    if (const auto item = loose_item("GRIB_WAVE_NUMBER"); item && !options_.find("WAVELENGTH")) {
      band.wave_number = item->number();
    } else if (const auto setting = option_or_item("WAVELENGTH")) {
      if (setting->number() <= 0) setting->refuse("a positive number of micrometres");
      band.wave_number = 1e6 / setting->number();
    }
  }

  GDALRasterBand& band_;
  const CreationOptions& options_;
  ProductRequest request_;
  bool came_from_grib_ = false;
};

bool is_model_level(const std::optional<grib2::FixedSurface>& surface) {
  return surface && (surface->type == 105 || surface->type == 118 || surface->type == 119 || surface->type == 150);
}

}  // namespace

std::optional<Setting> find_item(GDALRasterBand& band, const char* name) {
  const char* text = band.GetMetadataItem(name);
  if (text == nullptr && band.GetDataset() != nullptr) text = band.GetDataset()->GetMetadataItem(name);
  if (text == nullptr) return std::nullopt;
  return Setting{concat("its metadata item ", name), text};
}

grib2::Field source_product(GDALRasterBand& band, const CreationOptions& options, std::vector<std::string>& warnings) {
  const ProductRequest request = Reader(band, options).read();
  grib2::Field field = grib2::write_product(request);
  const grib2::Product product = grib2::read_product(field);
  const auto valid = find_item(band, "GRIB_VALID_TIME");
  if (valid && !options.find("TIME") && !options.find("REF_TIME") && time_of(*valid) != product.valid_time())
    warnings.push_back(concat("its product template makes it valid at ", iso_time(product.valid_time()),
                              ", which is written, but GRIB_VALID_TIME says otherwise; TIME sets another"));
  if (options.find("REF_TIME") && product.valid_time() != kNoTime &&
      product.valid_time() - request.interval.value_or(0) < product.reference_time)
    warnings.emplace_back("it starts before its REF_TIME; TIME says when it is valid, or when its interval ends");
  if (is_model_level(product.surface))
    warnings.emplace_back("it is on a model level, whose vertical coordinates are not written");
  const auto [discipline, category, number] = request.parameter;
  if (options.find("PARAMETER") &&
      !tables::grib2::find_parameter(discipline, category, number, field.centre(), field.subcentre()))
    warnings.push_back(concat("the parameter ", discipline, '.', category, '.', number,
                              " is not in WMO's table, nor in that of its CENTRE"));
  constexpr int kFirstLocal = 192;
  if (const auto item = find_item(band, "GRIB_IDS");
      item && !options.find("PARAMETER") && std::max({discipline, category, number}) >= kFirstLocal) {
    ProductRequest original;
    read_identification(*item, original);
    if (original.origin.centre != request.origin.centre)
      fail(
          "its parameter is local to its centre, and would mean something else under another CENTRE; give PARAMETER "
          "too");
  }
  return field;
}

}  // namespace metcodes::driver
