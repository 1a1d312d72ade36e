#include "tables/descriptor.h"

#include <gtest/gtest.h>

namespace metcodes::tables {

TEST(Descriptor, ReadsEverySpelling) {
  for (const char* text : {"012101", "12101", "0 12 101", "0-12-101", "B12101", " b12101 "}) {
    EXPECT_EQ(Descriptor::parse(text), Descriptor(0, 12, 101)) << text;
  }
  EXPECT_EQ(Descriptor::parse("R02000"), Descriptor(1, 2, 0));
  EXPECT_EQ(Descriptor::parse("C02-03"), Descriptor(2, kCrexNegativeScaleClass, 3));
}

TEST(Descriptor, RefusesOtherText) {
  for (const char* text : {"", "-12101", "412101", "0121011", "B1210", "0 12", "4 12 101", "0 123 1", "1e3", "Depth"}) {
    EXPECT_FALSE(Descriptor::parse(text)) << text;
  }
}

TEST(Descriptor, IsWrittenAsEachCodeWritesIt) {
  EXPECT_EQ(Descriptor(0, 1, 2).digits(), "001002");
  EXPECT_EQ(Descriptor(3, 7, 80).text(), "3 07 080");
  EXPECT_EQ(Descriptor(3, 7, 80).crex_text(), "D07080");
  EXPECT_EQ(Descriptor(2, kCrexNegativeScaleClass, 3).crex_text(), "C02-03");
}

}  // namespace metcodes::tables
