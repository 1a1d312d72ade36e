#include "codec/calendar.h"

#include <gtest/gtest.h>

#include <ctime>

namespace metcodes {
namespace {

TEST(Calendar, AgreesWithTheCLibrary) {
  for (std::time_t seconds = -3'000'000'000; seconds < 5'000'000'000; seconds += 999'983) {
    std::tm parts{};
    gmtime_r(&seconds, &parts);
    const CivilTime civil{parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday,
                          parts.tm_hour,        parts.tm_min,     parts.tm_sec};
    char text[32];
    std::strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S.000Z", &parts);
    ASSERT_EQ(to_time(civil), seconds * kSecond);
    ASSERT_EQ(iso_time(seconds * kSecond), text);
  }
}

TEST(Calendar, OnlyLeapYearsHaveThe29thOfFebruary) {
  EXPECT_TRUE(to_time({2000, 2, 29}));
  EXPECT_FALSE(to_time({1900, 2, 29}));
}

TEST(Calendar, AMonthLaterIsAtMostTheLastDay) {
  EXPECT_EQ(add_months(to_time({2024, 1, 31, 6}).value_or(0), 1), to_time({2024, 2, 29, 6}));
}

TEST(Calendar, RoundingToMillisecondsCarriesIntoTheNextDay) {
  EXPECT_EQ(iso_time(kDay - 1), "1970-01-02T00:00:00.000Z");
}

}  // namespace
}  // namespace metcodes
