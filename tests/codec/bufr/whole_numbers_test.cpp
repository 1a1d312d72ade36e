#include "codec/bufr/whole_numbers.h"

#include <gtest/gtest.h>

#include <limits>

namespace metcodes {
namespace {

TEST(WholeNumbers, BothWaysGiveTheSameFiguresAndNoticeAMisfitAtEveryPlace) {
  constexpr std::size_t kCount = 11;
  const WholeScales scales{std::vector(kCount, 100.0), std::vector(kCount, 0.5), std::vector(kCount, 65535.0)};
  const double missing = std::numeric_limits<double>::quiet_NaN(), infinite = std::numeric_limits<double>::infinity();
  for (std::size_t place = 0; place < kCount; ++place) {
    for (const auto& [number, figure] : {std::pair(655.34, 65534), std::pair(0.0, 0), std::pair(missing, -1),
                                         std::pair(655.35, -1), std::pair(-0.01, -1), std::pair(infinite, -1)}) {
      std::vector<double> numbers(kCount, 283.156);
      std::vector<std::int32_t> expected(kCount, 28316), fast(kCount), plain(kCount);
      numbers[place] = number;
      expected[place] = figure;
      const bool fits = figure >= 0 || number != number;
      EXPECT_EQ(to_whole_numbers(numbers, scales, fast.data()), fits);
      EXPECT_EQ(to_whole_numbers_scalar(numbers, scales, plain.data()), fits);
      EXPECT_EQ(fast, expected);
      EXPECT_EQ(plain, expected);
    }
  }
}

}  // namespace
}  // namespace metcodes
