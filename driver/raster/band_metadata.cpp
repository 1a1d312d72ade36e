#include "driver/raster/band_metadata.h"

#include <algorithm>

#include "codec/grib2/description.h"
#include "tables/common_codes.h"
#include "tables/grib2/lookup.h"

namespace metcodes::driver {
namespace {

using grib2::number_text;
using grib2::Product;

class Items {
 public:
  void add(const char* key, const std::string& value) {
    if (!value.empty()) list.AddNameValue(key, value.c_str());
  }
  void add(const char* key, std::optional<std::int64_t> value) {
    if (value) add(key, std::to_string(*value));
  }
  void add_meaning(const char* key, int table, std::optional<int> figure);

  CPLStringList list;
};

// "3(Observation_time)", as GDAL's GRIB driver writes a code.
std::string labelled(int figure, std::string_view meaning) {
  std::string label(meaning.substr(0, meaning.find(" (")));
  std::replace(label.begin(), label.end(), ' ', '_');
  return std::to_string(figure) + (label.empty() ? "" : "(" + label + ")");
}

void Items::add_meaning(const char* key, int table, std::optional<int> figure) {
  if (figure) add(key, labelled(*figure, tables::grib2::meaning(4, table, *figure)));
}

std::optional<std::int64_t> seconds(Time time) {
  return time == kNoTime ? std::nullopt : std::optional(time / kSecond);
}

std::string identification(const grib2::Field& field, Time reference_time) {
  const grib2::Section& section = field.identification;
  const auto code = [&](std::size_t octet, int table) {
    return labelled(section.u8(octet), tables::grib2::meaning(1, table, section.u8(octet)));
  };
  constexpr std::size_t kToTheSecond = 19;
  return concat("CENTER=", labelled(field.centre(), tables::centre_name(field.centre())),
                " SUBCENTER=", field.subcentre(), " MASTER_TABLE=", section.u8(10), " LOCAL_TABLE=", section.u8(11),
                " SIGNF_REF_TIME=", code(12, 2),
                reference_time == kNoTime ? "" : " REF_TIME=" + iso_time(reference_time).substr(0, kToTheSecond) + "Z",
                " PROD_STATUS=", code(20, 3), " TYPE=", code(21, 4));
}

// The octets of the product template, by which GDAL's GRIB writer keeps a field's meaning.
std::string template_octets(const grib2::Section& section) {
  constexpr std::size_t kHeader = 9;
  const std::size_t coordinates = 4 * section.u16(6), length = section.size() - kHeader;
  std::string text;
  for (const std::uint8_t octet :
       section.bytes().subspan(kHeader, coordinates < length ? length - coordinates : length))
    text += (text.empty() ? "" : " ") + std::to_string(octet);
  return text;
}

// "50000-ISBL".
std::string short_level(const Product& product, int centre) {
  if (!product.surface) return "0 undefined";
  const auto entry = tables::grib2::find_surface(product.surface->type, centre);
  std::string text = number_text(product.surface->value.value_or(0)) + "-";
  if (product.second_surface) text += number_text(product.second_surface->value.value_or(0)) + "-";
  return text + std::string(entry && !entry->abbreviation.empty() ? entry->abbreviation : "RESERVED");
}

std::vector<double> wave_numbers(const Product& product) {
  std::vector<double> numbers;
  for (const grib2::SpectralBand& band : product.bands)
    if (band.wave_number > 0.0) numbers.push_back(*band.wave_number);
  return numbers;
}

void add_times(const Product& product, Items& items) {
  items.add("GRIB_REF_TIME", seconds(product.reference_time));
  items.add("GRIB_VALID_TIME", seconds(product.valid_time()));
  const bool is_forecast = product.forecast_time != kNoTime;
  items.add("GRIB_FORECAST_SECONDS", is_forecast ? seconds(product.forecast_time - product.reference_time) : 0);
  if (is_forecast && product.interval_end != kNoTime)
    items.add("GRIB_INTERVAL_SECONDS", seconds(product.interval_end - product.forecast_time));
  items.add_meaning("GRIB_STATISTIC", 10, product.statistic);
}

void add_ensemble(const Product& product, Items& items) {
  items.add("GRIB_MEMBER", product.member);
  items.add("GRIB_ENSEMBLE_SIZE", product.ensemble_size);
  items.add_meaning("GRIB_DERIVED_FORECAST", 7, product.derived_forecast);
  items.add("GRIB_PERCENTILE", product.percentile);
  if (!product.probability) return;
  const auto& [type, lower, upper] = *product.probability;
  items.add_meaning("GRIB_PROBABILITY", 9, type);
  if (lower) items.add("GRIB_LOWER_LIMIT", number_text(*lower));
  if (upper) items.add("GRIB_UPPER_LIMIT", number_text(*upper));
}

}  // namespace

CPLStringList band_metadata(const grib2::Raster& raster, const std::string& unit) {
  const grib2::Field& field = raster.field;
  const Product& product = raster.product;
  const std::string bracketed = "[" + (unit.empty() ? "-" : unit) + "]";
  std::string_view discipline = tables::grib2::meaning(0, 0, field.discipline);
  discipline = field.discipline == 3 ? "Space products" : discipline.substr(0, discipline.find(" products"));
  Items items;
  items.add("GRIB_FIELD", raster.number);
  items.add("GRIB_ELEMENT", product.element);
  items.add("GRIB_COMMENT", product.name + " " + bracketed);
  items.add("GRIB_UNIT", bracketed);
  items.add("GRIB_DISCIPLINE", labelled(field.discipline, discipline));
  items.add("GRIB_PARAMETER", concat(field.discipline, '.', product.category, '.', product.number));
  items.add("GRIB_CONSTITUENT", product.constituent);
  items.add("GRIB_CONSTITUENT_NAME", constituent_text(product, field.centre()));
  items.add("GRIB_SHORT_NAME", short_level(product, field.centre()));
  items.add("GRIB_LEVEL", level_text(product, field.centre()));
  add_times(product, items);
  add_ensemble(product, items);
  items.add("GRIB_SATELLITE_SERIES", series_text(product));
  items.add("GRIB_SATELLITE", satellite_text(product));
  items.add("GRIB_INSTRUMENT", instrument_text(product));
  items.add("GRIB_WAVE_NUMBER", grib2::list_text(wave_numbers(product)));
  items.add("GRIB_WAVELENGTH", grib2::list_text(micrometres(product)));
  items.add("GRIB_IDS", identification(field, product.reference_time));
  items.add("GRIB_PDS_PDTN", field.product_template());
  items.add("GRIB_PDS_TEMPLATE_NUMBERS", template_octets(field.product));
  items.add("GRIB_PACKING", labelled(field.packing_template(), raster.packing.name));
  items.add("GRIB_PRODUCT_NOTES", product.problem.empty() ? product.doubt : product.problem);
  items.add("GRIB_NO_DATA_VALUES", grib2::list_text(no_data_values(raster)));
  return items.list;
}

std::vector<double> no_data_values(const grib2::Raster& raster) {
  return tables::grib2::no_data_values(raster.field.discipline, raster.product.category, raster.product.number,
                                       raster.field.centre());
}

}  // namespace metcodes::driver
