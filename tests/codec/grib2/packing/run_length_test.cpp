#include <gmock/gmock.h>

#include "codec/grib2/packing/templates.h"

namespace metcodes::grib2 {
namespace {

using testing::ElementsAre;
using testing::IsNan;

// Numbers of 4 bits; levels 1 to 3 stand for 0.5, 2.5 and -1. So 4 to 15 are the digits 0 to 11 of base 12.
std::vector<double> decode(const std::vector<std::uint8_t>& data, std::uint32_t count, std::uint32_t first = 0) {
  const Section section({0, 0, 0, 23, 5, 0, 0, 0, 0, 0, 200, 4, 0, 3, 0, 3, 1, 0, 5, 0, 25, 0x80, 10});
  MemorySource source(data);
  PackedField field{section, count, PagedBytes(source, {0, data.size()}), 1};
  std::vector<double> values(count - first);
  unpack_run_length(field)->read(first, std::span(values));
  return values;
}

TEST(RunLength, DigitsAfterALevelRepeatIt) {
  EXPECT_THAT(decode({0x16, 0x03, 0x20}, 6), ElementsAre(0.5, 0.5, 0.5, IsNan(), -1, 2.5));
}

TEST(RunLength, TheSecondDigitCountsInTheBase) {
  EXPECT_THAT(decode({0x25, 0x61}, 27, 24), ElementsAre(2.5, 2.5, 0.5));  // 1 + 1 + 2 * 12 of level 2
}

TEST(RunLength, RunsMustAddUpToTheField) {
  EXPECT_THROW(decode({0x16}, 4), DecodeError);
  EXPECT_THROW(decode({0x16}, 2), DecodeError);
  EXPECT_THROW(decode({0x61}, 3), DecodeError);
}

}  // namespace
}  // namespace metcodes::grib2
