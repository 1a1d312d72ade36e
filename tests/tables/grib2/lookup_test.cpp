#include "tables/grib2/lookup.h"

#include <gtest/gtest.h>

namespace metcodes::tables::grib2 {
namespace {

constexpr int kNcep = 7, kEcmwf = 98, kEumetsat = 254;

TEST(Grib2Tables, AParameterHasItsNameUnitAndCodeTable) {
  const Parameter height = find_parameter(3, 1, 2, kEumetsat, 0).value();
  EXPECT_EQ(height.name, "Cloud top height");
  EXPECT_EQ(height.unit, "m");
  EXPECT_EQ(height.code_table, 0);
  EXPECT_EQ(find_parameter(3, 0, 7, kEumetsat, 0).value().code_table, 217);
  EXPECT_EQ(find_parameter(0, 0, 0, kEcmwf, 0).value().element, "TMP");
}

TEST(Grib2Tables, ANameThatItsSourceHasWrongIsCorrected) {
  EXPECT_NE(find_parameter(0, 2, 220, kNcep, 0).value().name.find("Upward"), std::string_view::npos);
}

TEST(Grib2Tables, LocalEntriesBelongToTheirCentre) {
  EXPECT_EQ(find_parameter(0, 0, 192, kNcep, 0).value().element, "SNOHF");
  EXPECT_FALSE(find_parameter(0, 0, 192, kEcmwf, 0));
  EXPECT_EQ(find_surface(200, kNcep).value().abbreviation, "EATM");
  EXPECT_FALSE(find_surface(200, kEcmwf));
}

TEST(Grib2Tables, ReservedAndMissingFiguresHaveNoMeaning) {
  EXPECT_EQ(meaning(4, 217, 2), "Cloud");
  EXPECT_EQ(meaning(4, 217, 4), "");
  EXPECT_EQ(meaning(9, 0, 0), "");
  EXPECT_FALSE(find_parameter(255, 255, 255, kNcep, 0));
}

}  // namespace
}  // namespace metcodes::tables::grib2
