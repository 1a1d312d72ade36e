#include "codec/grib2/catalogue.h"

#include <gmock/gmock.h>

#include <fstream>

#include "codec/error.h"

namespace metcodes::grib2 {
namespace {

std::vector<std::uint8_t> cloud_mask() {
  std::ifstream file(METCODES_TESTS_DIR "/samples/cloud_mask.grib2", std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

constexpr std::size_t kGridSection = 16 + 21;

TEST(Catalogue, AFieldIsDescribedFromItsHeaders) {
  const auto entries = catalogue(cloud_mask());
  ASSERT_EQ(entries.size(), 1U);
  const CatalogueEntry& entry = entries[0];
  EXPECT_EQ(entry.parameter, "Cloud mask");
  EXPECT_EQ(iso_time(entry.valid_time), "2024-03-10T12:00:00.000Z");
  EXPECT_EQ(entry.satellite, "METEOSAT 10");
  EXPECT_EQ(entry.width, 1237);
  EXPECT_EQ(entry.footprint.size(), 1U);
  EXPECT_EQ(entry.problem, "");
}

TEST(Catalogue, AFieldThatIsNoRasterIsListedWithItsProblem) {
  auto message = cloud_mask();
  message[kGridSection + 13] = 50;
  const CatalogueEntry entry = catalogue(message).at(0);
  EXPECT_EQ(entry.parameter, "Cloud mask");
  EXPECT_THAT(entry.problem, testing::HasSubstr("spectral"));
  EXPECT_TRUE(entry.footprint.empty());
}

TEST(Catalogue, SectionsOutOfOrderAreRefused) {
  auto message = cloud_mask();
  message[kGridSection + 4] = 5;
  EXPECT_THROW(catalogue(message), DecodeError);
}

}  // namespace
}  // namespace metcodes::grib2
