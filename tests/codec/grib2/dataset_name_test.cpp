#include "codec/grib2/dataset_name.h"

#include <gtest/gtest.h>

#include "codec/error.h"

namespace metcodes::grib2 {
namespace {

TEST(DatasetName, AnyPathSurvivesTheRoundTrip) {
  for (const char* path : {"a.grb", "/vsicurl/http://localhost:80/a", "\"quoted\"", "a\":grid=2", "a:offset=1"}) {
    const DatasetName name = parse_dataset_name(field_dataset_name(path, 5'000'000'000, 2));
    EXPECT_EQ(name.path, path);
    EXPECT_EQ(name.offset, 5'000'000'000U);
    EXPECT_EQ(name.part, 2U);
    EXPECT_FALSE(name.grid);
    EXPECT_EQ(parse_dataset_name(grid_dataset_name(path, 3)).path, path);
  }
}

TEST(DatasetName, AMalformedNameIsRefused) {
  for (const char* name : {"GRIB2:", "GRIB2:\"a", "GRIB2:\"a\":grid=x", "GRIB2:a:part=1"})
    EXPECT_THROW(parse_dataset_name(name), DecodeError) << name;
}

}  // namespace
}  // namespace metcodes::grib2
