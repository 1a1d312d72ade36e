#include "driver/raster/writing/options.h"

#include <cpl_string.h>

#include <algorithm>
#include <charconv>

namespace metcodes::driver {
namespace {

template <typename Number>
std::optional<Number> parse(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

}  // namespace

const char* const kCreationOptionList = R"(<CreationOptionList>
  <Option name='PACKING' type='string-select' description='By default SIMPLE, or IEEE if only that loses nothing'>
    <Value>SIMPLE</Value><Value>COMPLEX</Value><Value>JPEG2000</Value><Value>PNG</Value><Value>CCSDS</Value>
    <Value>IEEE</Value>
  </Option>
  <Option name='BITS' type='int' description='Round the values to this many bits each'/>
  <Option name='DECIMALS' type='int' description='Round the values to this many decimals'/>
  <Option name='PARAMETER' type='string' description='Discipline, category and number, as 3.0.7'/>
  <Option name='TIME' type='string' description='When the field is valid, in UTC, as 2024-03-10T12:00'/>
  <Option name='REF_TIME' type='string' description='The start of the forecast, in UTC'/>
  <Option name='LEVEL' type='string'
          description='A type of code table 4.5 with its value, as 100:50000, or with two for a layer'/>
  <Option name='STATISTIC' type='string'
          description='AVERAGE, ACCUMULATION, MAXIMUM, MINIMUM, or a figure of code table 4.10'/>
  <Option name='INTERVAL' type='float' description='The hours up to TIME over which STATISTIC is taken'/>
  <Option name='SATELLITE' type='string' description='A name or figure of common code table C-5'/>
  <Option name='SATELLITE_SERIES' type='string' description='A name or figure of BUFR code table 0 02 020'/>
  <Option name='INSTRUMENT' type='string' description='A name or figure of common code table C-8'/>
  <Option name='WAVELENGTH' type='float' description='The centre of the channel, in micrometres'/>
  <Option name='CENTRE' type='int' description='A figure of common code table C-11'/>
  <Option name='SUBCENTRE' type='int' description='A figure of common code table C-12'/>
  <Option name='INPUT_UNIT' type='string-select' description='The unit of temperatures, whatever the source says'>
    <Value>K</Value><Value>C</Value>
  </Option>
  <Option name='SOURCE_TEMPLATE' type='boolean' default='YES'
          description='Keep the product template of a source that came from GRIB2'/>
  <Option name='BAND_*' type='string' description='One of the above for one band, as BAND_2_PARAMETER'/>
  <Option name='COMPONENTS' type='string-select'
          description='Whether u and v are east and north, or along the axes of the grid'>
    <Value>EARTH</Value><Value>GRID</Value>
  </Option>
  <Option name='PIXEL_ORIGIN' type='string-select' default='AUTO'
          description='Whether a space view counts its pixels as this driver reads them, or from 0 as ecCodes does'>
    <Value>AUTO</Value><Value>0</Value>
  </Option>
</CreationOptionList>)";

void Setting::refuse(std::string_view expected) const { fail(origin, " is '", text, "', but must be ", expected); }

int Setting::figure() const {
  const int value = parse<int>(tables::trimmed(std::string_view(text).substr(0, text.find('(')))).value_or(-1);
  if (value < 0) refuse("a whole number from 0");
  return value;
}

double Setting::number() const {
  const double value = parse<double>(tables::trimmed(text)).value_or(NAN);
  if (!std::isfinite(value)) refuse("a number");
  return value;
}

bool Setting::boolean() const { return choice("NO YES FALSE TRUE OFF ON 0 1") % 2 == 1; }

Time Setting::iso_time() const {
  std::string_view rest = text;
  if (rest.ends_with('Z')) rest.remove_suffix(1);
  std::string shape(rest);
  std::replace_if(
      shape.begin(), shape.end(), [](char c) { return c >= '0' && c <= '9'; }, '0');
  std::replace(shape.begin(), shape.end(), ' ', 'T');
  const auto part = [&](std::size_t at, std::size_t size = 2) {
    return at < rest.size() ? parse<int>(rest.substr(at, size)).value_or(0) : 0;
  };
  const bool has_shape = shape == "0000-00-00T00" || shape == "0000-00-00T00:00" || shape == "0000-00-00T00:00:00";
  const Time time = to_time({part(0, 4), part(5), part(8), part(11), part(14), part(17)}).value_or(kNoTime);
  if (!has_shape || time == kNoTime) refuse("a time in UTC, as 2024-03-10T12:00");
  return time;
}

int Setting::choice(const char* choices) const {
  const int position = CPLStringList(CSLTokenizeString(choices)).FindString(text.c_str());
  if (position < 0) refuse(concat("one of: ", choices));
  return position;
}

std::optional<Setting> CreationOptions::find(const std::string& name) const {
  for (const std::string& key : {concat("BAND_", band_, '_', name), name})
    if (const char* text = CSLFetchNameValue(options_, key.c_str())) return Setting{"the option " + key, text};
  return std::nullopt;
}

grib2::PackingRequest CreationOptions::packing() const {
  const auto whole = [&](const char* name) -> std::optional<int> {
    const auto setting = find(name);
    if (setting && !parse<int>(setting->text)) setting->refuse("a whole number");
    return setting ? parse<int>(setting->text) : std::nullopt;
  };
  return {tables::upper_case(find("PACKING").value_or(Setting{}).text), whole("BITS"), whole("DECIMALS")};
}

void check_band_options(CSLConstList options, int band_count) {
  const std::string_view list = kCreationOptionList, for_bands = list.substr(0, list.find("name='BAND_*'"));
  for (; options != nullptr && *options != nullptr; ++options) {
    const std::string key = tables::upper_case(std::string_view(*options, std::strcspn(*options, "=")));
    constexpr std::string_view kPrefix = "BAND_";
    if (!key.starts_with(kPrefix)) continue;
    const std::size_t end = std::min(key.find('_', kPrefix.size()), key.size() - 1);
    const int band = parse<int>(key.substr(kPrefix.size(), end - kPrefix.size())).value_or(0);
    const std::string name = key.substr(end + 1);
    if (band < 1 || band > band_count || key != concat(kPrefix, band, '_', name))
      fail("the option ", key, " names none of the ", band_count, " bands");
    if (for_bands.find("name='" + name + "'") == std::string_view::npos)
      fail("the option ", key, " is not known: ", name, " is no option for a band");
  }
}

}  // namespace metcodes::driver
