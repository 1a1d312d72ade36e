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

TEST(DatasetName, AnArchivedFieldIsNamedByItsMessage) {
  const std::string text = archived_field_name("a:offset=1.gpkg", INT64_MAX, 2);
  EXPECT_EQ(text, R"(GRIB2:"a:offset=1.gpkg":message_id=9223372036854775807:part=2)");
  const DatasetName name = parse_dataset_name(text);
  EXPECT_EQ(name.path, "a:offset=1.gpkg");
  EXPECT_EQ(name.message_id, std::uint64_t{INT64_MAX});
  EXPECT_EQ(name.part, 2U);
  EXPECT_FALSE(name.offset);
}

TEST(DatasetName, OnlyThePasswordIsLeftOut) {
  for (const auto& [given, shown] : std::initializer_list<std::pair<const char*, const char*>>{
           {"PG:dbname=obs password=secret", "PG:dbname=obs"},
           {R"(pg:password = 'se \' cret' sslpassword=a\ b dbname=obs)", "pg:dbname=obs"},
           {"PG:dbname=passwords password='unclosed secret", "PG:dbname=passwords"},
           {"postgresql://me:se@c/ret@localhost:5432/obs", "postgresql://me@localhost:5432/obs"},
           {"postgresql://localhost:5432/obs?password=se cret&user=me", "postgresql://localhost:5432/obs?user=me"},
           {"postgresql://localhost:5432/obs?user=me@home", "postgresql://localhost:5432/obs?user=me@home"},
           {"PG:postgres://me@localhost:5432/obs?password=se@cret", "PG:postgres://me@localhost:5432/obs"},
           {"/feeds/password=1.gpkg", "/feeds/password=1.gpkg"}}) {
    EXPECT_EQ(without_password(given), shown);
    const std::string name = concat("GRIB2:\"", shown, "\":message_id=7:part=1");
    EXPECT_EQ(archived_field_name(given, 7, 1), name);
    EXPECT_EQ(without_password(concat("GRIB2:\"", given, "\":message_id=7:part=1")), name);
  }
}

TEST(DatasetName, AMalformedNameIsRefused) {
  for (const char* name : {"GRIB2:", "GRIB2:\"a", "GRIB2:\"a\":grid=x", "GRIB2:a:part=1"})
    EXPECT_THROW(parse_dataset_name(name), DecodeError) << name;
}

}  // namespace
}  // namespace metcodes::grib2
