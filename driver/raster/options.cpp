#include "driver/raster/options.h"

#include <cpl_conv.h>
#include <cpl_string.h>

namespace metcodes::driver {
namespace {

// The position of the option's value among the space-separated `choices`; the first is the default.
int choice(CSLConstList options, const char* name, const char* choices) {
  const char* value = CSLFetchNameValue(options, name);
  const int position = value == nullptr ? 0 : CPLStringList(CSLTokenizeString(choices)).FindString(value);
  if (position < 0) fail("the option ", name, " is '", value, "', but must be one of: ", choices);
  return position;
}

}  // namespace

const char* const kRasterOptionList = R"(<OpenOptionList>
  <Option name='GEOMETRY' type='string-select' default='NOMINAL'
          description='Whether a Meteosat image lies on its nominal grid, or as its header says'>
    <Value>NOMINAL</Value><Value>HEADER</Value>
  </Option>
  <Option name='PIXEL_ORIGIN' type='string-select' default='AUTO'
          description='How a space view counts to the sub-satellite point: pixels from 1 or 0, or from the edge'>
    <Value>AUTO</Value><Value>1</Value><Value>0</Value><Value>EDGE</Value>
  </Option>
  <Option name='PRE_2017_SHIFT' type='boolean' default='NO'
          description='Move a Meteosat image 1.5 km east and south, as those before December 2017 need'/>
  <Option name='CATEGORIES' type='boolean' default='YES'
          description='Give coded fields as bytes with class names and colours'/>
  <Option name='STRICT' type='boolean' default='NO'
          description='Fail on a message or field that cannot be read, instead of skipping it'/>
</OpenOptionList>)";

RasterOptions read_raster_options(CSLConstList open_options) {
  constexpr std::optional<double> kFirstPixel[] = {std::nullopt, 1, 0, 0.5};
  return {.grid = {.header_geometry = choice(open_options, "GEOMETRY", "NOMINAL HEADER") == 1,
                   .first_pixel = kFirstPixel[choice(open_options, "PIXEL_ORIGIN", "AUTO 1 0 EDGE")],
                   .pre_2017_shift = CPLFetchBool(open_options, "PRE_2017_SHIFT", false)},
          .categories = CPLFetchBool(open_options, "CATEGORIES", true),
          .strict = CPLFetchBool(open_options, "STRICT", false),
          .celsius = CPLTestBool(CPLGetConfigOption("GRIB_NORMALIZE_UNITS", "NO"))};
}

}  // namespace metcodes::driver
