#include "codec/io/unpack.h"

#include <gmock/gmock.h>

#include <random>

#include "codec/io/bit_reader.h"
#include "codec/io/unpack_numbers.h"

namespace metcodes {
namespace {

using testing::ElementsAre;
using testing::IsNan;

// Exactly as long as the fields need, so that a sanitizer sees any read past them. Many bytes are all ones.
std::vector<std::uint8_t> random_bytes(std::uint64_t bits) {
  std::mt19937 random(bits);
  std::vector<std::uint8_t> bytes((bits + 7) / 8);
  for (std::uint8_t& byte : bytes) byte = random() % 2 == 0 ? 0xFF : random() & 0xFF;
  return bytes;
}

constexpr std::uint8_t kThreeFields[] = {0b1'00101'11, 0b111'10010};

TEST(Unpack, FieldsComeMostSignificantBitFirst) {
  std::vector<std::uint32_t> fields(3);
  unpack_bits(kThreeFields, 1, 5, fields);
  EXPECT_THAT(fields, ElementsAre(5, 31, 18));
}

TEST(Unpack, NumbersAreScaledAndAllOnesIsMissing) {
  std::vector<double> numbers(3);
  unpack_numbers(kThreeFields, 1, 5, {.base = -10, .divisor = 10}, numbers);
  EXPECT_THAT(numbers, ElementsAre(-0.5, IsNan(), 0.8));
}

TEST(Unpack, TheVectorKernelsAgreeWithTheirScalarTwins) {
  for (unsigned width = 1; width <= 64; ++width) {
    for (const std::size_t count : {1, 7, 8, 33, 1100}) {
      for (unsigned position = 0; position < 9; ++position) {
        const auto bytes = random_bytes(position + width * count);
        const Scaling scaling{-77, position % 3 == 0 ? 10.0 : 1, position % 3 == 1 ? 100.0 : 1, position % 2 == 0,
                              read_bits(bytes, position, width)};
        std::vector<double> numbers(count), twin_numbers(count);
        unpack_numbers(bytes, position, width, scaling, numbers);
        unpack_numbers_scalar(bytes, position, width, scaling, twin_numbers);
        ASSERT_THAT(numbers, testing::Pointwise(testing::NanSensitiveDoubleNear(0), twin_numbers)) << width;
        if (width > 32) continue;
        std::vector<std::uint32_t> fields(count), twin_fields(count);
        unpack_bits(bytes, position, width, fields);
        unpack_bits_scalar(bytes, position, width, twin_fields);
        ASSERT_EQ(fields, twin_fields) << width;
      }
    }
  }
}

}  // namespace
}  // namespace metcodes
