// Expected values are those that the generators in tests/samples were given.
#include "codec/api/metcodes.h"

#include <gmock/gmock.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <thread>

namespace metcodes {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

const std::string kSamples = METCODES_TESTS_DIR "/samples/";
constexpr Instant kNoon{std::chrono::seconds(1'710'072'000)};  // 2024-03-10

Observations::Value value(const Observations& part, std::size_t row, std::string_view column) {
  return part.value(row, part.find_column(column).value());
}

std::size_t count_subsets(const std::string& path, const ProblemHandler& on_problem = {}) {
  std::size_t count = 0;
  const auto add = [&](const Observations& part) { count += part.parent_table().empty() ? part.rows() : 0; };
  read_observations(path, add, on_problem);
  return count;
}

TEST(Library, GivesTheStandardLayersOfEveryTemplate) {
  std::map<std::string, std::size_t> rows;
  read_standard_layers(kSamples + "gts_mixed.bufr", [&](const Observations& part) {
    if (rows.empty()) {
      EXPECT_EQ(value(part, 0, "station_id"), Observations::Value("0-20000-0-99001"));
      EXPECT_EQ(value(part, 0, "air_temperature"), Observations::Value(276.1));
      EXPECT_EQ(part.column_unit(part.find_column("precipitation_24h").value()), "kg m-2");
      EXPECT_DOUBLE_EQ(part.position(0).value().latitude, 64.13);
    }
    rows[std::string(part.table())] += part.rows();
  });
  // 13 standard levels and 19 others, of which one is at 925 hPa too.
  EXPECT_THAT(rows, ElementsAre(testing::Pair("surface", 24), testing::Pair("upper_air", 31)));
}

TEST(Library, GivesMetarsAndTafsInTheNamedMonth) {
  using testing::Pair;
  std::map<std::string, std::size_t> rows;
  const auto visit = [&](const Observations& part) {
    rows[std::string(part.table())] += part.rows();
    if (part.table() != "metar_text" && part.table() != "surface") return;
    EXPECT_EQ(value(part, 0, "station_id"), Observations::Value("EINN"));
    EXPECT_EQ(value(part, 0, "time"), Observations::Value(kNoon));
    EXPECT_EQ(value(part, 0, "air_temperature"), Observations::Value(284.15));
    EXPECT_NEAR(part.position(0).value().latitude, 52.7, 0.05);
    EXPECT_FALSE(part.position(5));
  };
  read_aviation_reports(kSamples + "aviation.txt", visit, {}, "2024-03");
  EXPECT_THAT(rows, testing::IsSupersetOf({Pair("metar_text", 7), Pair("surface", 7), Pair("taf_text_periods", 7)}));
  EXPECT_THAT([&] { read_aviation_reports(kSamples + "aviation.txt", visit, {}, "March"); },
              ThrowsMessage<Error>(HasSubstr("such as 2024-03")));
  EXPECT_THAT([&] { read_aviation_reports(kSamples + "synop.bufr", visit); },
              ThrowsMessage<Error>(HasSubstr("no METAR or TAF")));
}

TEST(Library, ReadsAFileOfReportsAsObservationsAndSaysThatItGuessedTheMonth) {
  std::vector<std::string> problems, tables;
  EXPECT_EQ(count_subsets(kSamples + "aviation.txt", [&](const std::string& text) { problems.push_back(text); }), 9);
  EXPECT_THAT(problems, ElementsAre(HasSubstr("modification time")));
  read_standard_layers(kSamples + "aviation.txt", [&](const Observations& part) { tables.emplace_back(part.table()); });
  EXPECT_THAT(tables, ElementsAre("surface"));
}

TEST(Library, GivesTypedValuesWithUnitsAndPlaces) {
  using Value = Observations::Value;
  int visits = 0;
  read_observations(kSamples + "synop.bufr", [&](const Observations& part) {
    ++visits;
    if (!part.parent_table().empty()) {
      EXPECT_EQ(part.parent_table(), "synop");
      return;
    }
    EXPECT_EQ(part.table(), "synop");
    EXPECT_EQ(value(part, 0, "station_or_site_name"), Value("REYKJAVIK"));
    EXPECT_EQ(value(part, 25, "station_number"), Value(std::int64_t{26}));
    EXPECT_EQ(value(part, 0, "air_temperature"), Value(276.1));
    EXPECT_EQ(value(part, 0, "time"), Value(kNoon));
    EXPECT_EQ(value(part, 0, "relative_humidity"), Value());
    EXPECT_EQ(part.column_unit(part.find_column("air_temperature").value()), "K");
    EXPECT_EQ(part.column_name(0), "message");
    EXPECT_DOUBLE_EQ(part.position(0).value().latitude, 64.13);
    EXPECT_FALSE(part.find_column("none"));
    EXPECT_THROW(part.value(26, 0), std::out_of_range);
    EXPECT_THROW(part.value(0, part.columns()), std::out_of_range);
  });
  EXPECT_EQ(visits, 2);
}

TEST(Library, GivesOutlines) {
  int outlines = 0;
  read_observations(kSamples + "sigmet.bufr", [&](const Observations& part) {
    if (!part.table().ends_with("_outline")) return;
    for (std::size_t row = 0; row < part.rows(); ++row) outlines += !part.outline(row).empty();
  });
  EXPECT_EQ(outlines, 8);  // the base and the top of four volumes
}

TEST(Library, ABadMessageThrowsOrIsReportedAndSkipped) {
  const std::string path = testing::TempDir() + "metcodes_cut_" + std::to_string(getpid()) + ".bufr";
  std::ofstream(path) << std::ifstream(kSamples + "temp.bufr").rdbuf();
  std::filesystem::resize_file(path, std::filesystem::file_size(path) - 10);
  std::vector<std::string> problems;
  EXPECT_EQ(count_subsets(path, [&](const std::string& problem) { problems.push_back(problem); }), 2U);
  EXPECT_THAT(problems, ElementsAre(HasSubstr(path + ": BUFR message at byte")));
  EXPECT_THROW(count_subsets(path), Error);
  std::filesystem::remove(path);
}

TEST(Library, SaysWhyAFileGivesNothing) {
  const auto ignore = [](const auto&) {};
  EXPECT_THAT([] { count_subsets(kSamples + "none"); }, ThrowsMessage<Error>(HasSubstr("No such file")));
  EXPECT_THAT([] { count_subsets(kSamples); }, ThrowsMessage<Error>(HasSubstr("Is a directory")));
  EXPECT_THAT([] { count_subsets(kSamples + "cloud_mask.grib2"); }, ThrowsMessage<Error>(HasSubstr("no BUFR or CREX")));
  EXPECT_THAT([&] { read_grib_fields(kSamples + "temp.bufr", ignore); }, ThrowsMessage<Error>(HasSubstr("no GRIB2")));
  EXPECT_THAT([&] { read_observations(kSamples + "temp.bufr", ignore, {}, {kSamples}); },
              ThrowsMessage<Error>(HasSubstr("no BUFR or CREX tables")));
}

TEST(Library, WhatTheVisitorThrowsIsNotAProblemOfTheFile) {
  const auto stop = [](const auto&) { throw std::logic_error("enough"); };
  const auto ignore = [](const std::string&) {};
  EXPECT_THROW(read_observations(kSamples + "temp.bufr", stop, ignore), std::logic_error);
  EXPECT_THROW(read_grib_fields(kSamples + "cloud_mask.grib2", stop, ignore), std::logic_error);
}

TEST(Library, GivesAPlacedField) {
  int fields = 0;
  read_grib_fields(kSamples + "cloud_mask.grib2", [&](const GribField& field) {
    ++fields;
    EXPECT_EQ(field.name(), "Cloud mask");
    EXPECT_EQ(field.valid_time(), kNoon);
    EXPECT_THAT(std::string(field.crs()), HasSubstr("+lon_0=9.5"));
    EXPECT_NEAR(field.geotransform().value()[0], -5567248.07, 1);
    EXPECT_NEAR(field.geotransform().value()[5], -3 * 3000.403165817, 1e-6);
    const auto values = field.values();
    ASSERT_EQ(values.size(), 1237U * 1237);
    EXPECT_EQ(values[0], 3);  // no data, off the disc
    EXPECT_LT(values[values.size() / 2], 3);
  });
  EXPECT_EQ(fields, 1);
}

TEST(Library, TwoThreadsReadAtOnce) {
  std::size_t theirs = 0;
  std::thread other([&] { theirs = count_subsets(kSamples + "ascat.bufr"); });
  EXPECT_EQ(count_subsets(kSamples + "trackob.crex"), 1U);
  other.join();
  EXPECT_EQ(theirs, 44U * 22);
}

}  // namespace
}  // namespace metcodes
