#include "driver/vector/writing/options.h"

#include <cpl_string.h>

#include <charconv>

#include "codec/observations/writing/templates.h"
#include "driver/settings.h"
#include "driver/vector/options.h"

namespace metcodes::driver {
namespace {

std::optional<int> figure(CSLConstList options, const char* name, int least, int most) {
  const char* const given = CSLFetchNameValue(options, name);
  if (given == nullptr) return std::nullopt;
  const std::string_view text = given;
  int value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || value < least || value > most)
    fail(name, "=", text, " is not a whole number from ", least, " to ", most);
  return value;
}

}  // namespace

const char* const kBufrCreationOptionList = R"xml(<CreationOptionList>
<Option name="TEMPLATE" type="string" description="A product such as synop, or descriptors separated by commas; by default the source's own, or SYNOP for the columns of the layer surface"/>
<Option name="COMPRESS" type="boolean" description="Whether to compress; by default as the source's messages, or else not"/>
<Option name="SUBSETS" type="int" min="1" max="65535" description="The most subsets in a message; by default as in the source's messages, or else one unless they are compressed"/>
<Option name="CENTRE" type="int" min="0" max="65535" description="The originating centre, by common code table C-11"/>
<Option name="SUBCENTRE" type="int" min="0" max="65535" description="The originating subcentre"/>
<Option name="CATEGORY" type="int" min="0" max="255" description="The data category, by Table A"/>
<Option name="SUBCATEGORY" type="int" min="0" max="255" description="The international subcategory, by common code table C-13"/>
<Option name="UPDATE_SEQUENCE" type="int" min="0" max="255" description="0 for an original message, and one more for each correction"/>
<Option name="MASTER_VERSION" type="int" min="0" max="255" description="The version of the master table"/>
<Option name="LOCAL_VERSION" type="int" min="0" max="255" description="The version of the centre's local table"/>
<Option name="DATE_ORDER" type="string-select" description="How to read a date such as 03/10/2024, where the table does not show it">
<Value>DMY</Value><Value>MDY</Value></Option>
<Option name="TABLES" type="string" description="Folders with more tables, separated by colons"/>
</CreationOptionList>)xml";

writing::WriteSettings read_write_settings(CSLConstList options) {
  constexpr int kByte = 255, kTwoBytes = 65'535;
  writing::WriteSettings settings{.centre = figure(options, "CENTRE", 0, kTwoBytes),
                                  .subcentre = figure(options, "SUBCENTRE", 0, kTwoBytes),
                                  .category = figure(options, "CATEGORY", 0, kByte),
                                  .subcategory = figure(options, "SUBCATEGORY", 0, kByte),
                                  .update_sequence = figure(options, "UPDATE_SEQUENCE", 0, kByte),
                                  .master_version = figure(options, "MASTER_VERSION", 0, kByte),
                                  .local_version = figure(options, "LOCAL_VERSION", 0, kByte),
                                  .subsets = figure(options, "SUBSETS", 1, kTwoBytes),
                                  .user_tables = user_tables(options),
                                  .limits = configured_limits()};
  if (const char* const list = CSLFetchNameValue(options, "TEMPLATE"))
    settings.chosen_template = writing::template_header(list);
  if (const char* const compress = CSLFetchNameValue(options, "COMPRESS")) settings.compress = CPLTestBool(compress);
  if (const char* const order = CSLFetchNameValue(options, "DATE_ORDER")) {
    if (!EQUAL(order, "DMY") && !EQUAL(order, "MDY")) fail("DATE_ORDER=", order, " is not one of DMY, MDY");
    settings.date_order = EQUAL(order, "DMY") ? writing::DateOrder::day_first : writing::DateOrder::month_first;
  }
  return settings;
}

}  // namespace metcodes::driver
