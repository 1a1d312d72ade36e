#include "codec/grib2/packing/kernels.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <numeric>
#include <random>

#include "codec/grib2/packing/writing_kernels.h"

namespace metcodes::grib2 {
namespace {

// Runs each test with every instruction set that this processor has.
class Kernels : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  template <typename Number>
  std::vector<Number> random_numbers(std::size_t count) {
    std::vector<Number> numbers(count);
    for (Number& number : numbers) number = static_cast<Number>(random_());
    return numbers;
  }

  template <typename Value>
  void expect_scaling_as_scalar() {
    const Scaling scaling{-273.15F, 0.125, 0.01};
    auto codes = random_numbers<std::int32_t>(101);
    codes[3] = codes[100] = kMissingCode<std::int32_t>;
    std::vector<Value> fast(codes.size()), plain(codes.size());
    scale_codes(scaling, codes.data(), std::span(fast));
    scale_codes_scalar(scaling, codes.data(), std::span(plain));
    for (std::size_t i = 0; i < codes.size(); ++i)
      EXPECT_TRUE(i == 3 || i == 100 ? std::isnan(fast[i]) : fast[i] == plain[i]) << i;
  }

 private:
  std::mt19937 random_{1};
};

TEST_P(Kernels, ScalingEqualsItsScalarTwin) {
  expect_scaling_as_scalar<float>();
  expect_scaling_as_scalar<double>();
}

TEST_P(Kernels, OctetsAreUnpackedFromAnyPosition) {
  const auto bytes = random_numbers<std::uint8_t>(400);
  for (unsigned width = 1; width <= 8; ++width) {
    for (unsigned position = 0; position < 8; ++position) {
      for (const std::size_t count : {0, 1, 3, 333}) {
        std::vector<std::uint8_t> found(count), expected;
        unpack_octets(bytes, position, width, found);
        for (std::size_t i = 0; i < count; ++i) expected.push_back(read_bits(bytes, position + i * width, width));
        ASSERT_EQ(found, expected) << width << " bits from " << position;
      }
    }
  }
}

TEST_P(Kernels, ReversingAndCountingCoverTheOddEnd) {
  const auto bytes = random_numbers<std::uint8_t>(203);
  std::vector<std::uint8_t> reversed(bytes.size());
  copy_reversed(bytes.data(), reversed);
  EXPECT_EQ(reversed, std::vector(bytes.rbegin(), bytes.rend()));
  EXPECT_EQ(count_ones(bytes), std::accumulate(bytes.begin(), bytes.end(), 0U,
                                               [](unsigned sum, std::uint8_t b) { return sum + std::popcount(b); }));
}

TEST_P(Kernels, NeighboursAreAddedToRowsThatMoveUpInTheirBuffer) {
  constexpr std::size_t kRow = 84;
  const auto above = random_numbers<std::uint8_t>(kRow);
  for (unsigned pixel = 0; pixel <= 4; ++pixel) {  // 0 stands for the filter Up
    auto row = random_numbers<std::uint8_t>(kRow + 1);
    std::vector expected(row.begin() + 1, row.end());
    for (std::size_t i = pixel; i < kRow; ++i) expected[i] += pixel == 0 ? above[i] : expected[i - pixel];
    add_neighbours(row.data() + 1, pixel == 0 ? above.data() : nullptr, pixel, std::span(row).first(kRow));
    row.pop_back();
    EXPECT_EQ(row, expected) << pixel;
  }
}

TEST_P(Kernels, TheSpreadAndTheIntegersEqualTheirScalarTwins) {
  std::vector<double> values;
  for (const int number : random_numbers<std::int16_t>(101)) values.push_back(number * 0.375);
  const Quantisation rule{-9000, 1, 0, 13};  // some values are past each end
  std::vector<std::uint32_t> fast(values.size()), plain(values.size());
  quantise(rule, values, fast.data());
  quantise_scalar(rule, values, plain.data());
  EXPECT_EQ(fast, plain);
  for (const double odd : {0.0, double{NAN}, HUGE_VAL, 0x1p-9, -0x3p-20}) {
    values[random_numbers<std::uint8_t>(1)[0] % 96] = odd;
    Spread found, expected;
    widen_spread(values, true, found);
    widen_spread_scalar(values, true, expected);
    EXPECT_EQ(std::tie(found.count, found.least, found.most, found.grain),
              std::tie(expected.count, expected.least, expected.most, expected.grain));
  }
}

TEST_P(Kernels, CodesOfAnyWidthAreAppendedAtAnyPosition) {
  CodeWriter writer;
  std::vector<std::pair<std::uint32_t, unsigned>> expected;
  for (unsigned round = 0; round < 33 * 8; ++round) {
    const unsigned width = round % 33;
    auto codes = random_numbers<std::uint32_t>(round % 77);
    for (std::uint32_t& code : codes) expected.emplace_back(code &= all_ones(width), width);
    writer.put(codes, width);
  }
  const auto bytes = std::move(writer).finish();
  std::uint64_t position = 0;
  for (const auto& [code, width] : expected) {
    ASSERT_EQ(read_bits(bytes, position, width), code) << position;
    position += width;
  }
  EXPECT_EQ(bytes.size(), (position + 7) / 8);
}

INSTANTIATE_TEST_SUITE_P(EachTarget, Kernels, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()));

}  // namespace
}  // namespace metcodes::grib2
