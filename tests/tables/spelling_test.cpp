#include "tables/spelling.h"

#include <gtest/gtest.h>

#include <filesystem>

#include "tables/text.h"
#include "tables/user_tables.h"

namespace metcodes::tables {

TEST(Spelling, KeysAreInSnakeCase) {
  EXPECT_EQ(element_key("airTemperatureAt2M"), "air_temperature_at_2m");
  EXPECT_EQ(element_key("tableALine1"), "table_a_line1");
  EXPECT_EQ(element_key("3HourPressureChange"), "3_hour_pressure_change");
  EXPECT_EQ(element_key("\"; DROP TABLE x --"), "drop_table_x");
  EXPECT_EQ(key_from_name("Temperature/air temperature (see Note 2)"), "temperature_air_temperature");
  EXPECT_EQ(key_from_name("H\u00F6he, tempe\u0301rature"), "hohe_temperature");
}

TEST(Spelling, CapitalsBecomeASentenceThatKeepsItsAcronyms) {
  EXPECT_EQ(sentence("KU BAND  AGC OF THE RA2"), "Ku band AGC of the RA2");
  EXPECT_EQ(sentence("pH of  Water"), "pH of Water");
  EXPECT_EQ(sentence(""), "");
}

TEST(Spelling, TheUnitGivesTheKind) {
  EXPECT_EQ(element_kind("CCITTIA5"), ElementKind::text);
  EXPECT_EQ(element_kind("Common Code table C-11"), ElementKind::code);
  EXPECT_EQ(element_kind("FLAG TABLE 8042"), ElementKind::flag);
  EXPECT_EQ(unit_name("Numeric"), "");
  EXPECT_EQ(unit_name("KG/M**2"), "kg m-2");
}

TEST(Spelling, AgreesWithTheImporterOnEcmwfsLocalTable) {
  const std::string folder = "/usr/share/eccodes/definitions/bufr/tables/0/local/1/98/0";
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << "libeccodes-data is not installed";
  const auto layers = UserTables({folder}).layers_for({.centre = 98, .local_version = 1});
  const std::string imported = FileAccess::local().read(METCODES_TESTS_DIR "/../tables/bufr/elements.tsv");
  int compared = 0;
  for (const auto line : split(imported, '\n')) {
    const auto cells = split(line, '\t');
    if (cells.size() < 15 || cells[1] != "98" || !cells[3].starts_with("1-") || cells[4] != "0-255") continue;
    const auto found = layers.at(0).definitions->element(Descriptor::parse(cells[0]).value());
    if (!found) continue;  // the installed table is older than ours
    const Element& element = *found;
    EXPECT_EQ(element.key, cells[6]);
    EXPECT_EQ(element.unit, cells[7]);
    EXPECT_EQ(element.crex_unit, cells[11]);
    EXPECT_EQ(element.name, cells[14]);
    ++compared;
  }
  EXPECT_GT(compared, 200);
}

}  // namespace metcodes::tables
