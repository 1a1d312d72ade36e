#include "codec/grib2/paged_bytes.h"

#include <gtest/gtest.h>

namespace metcodes::grib2 {
namespace {

// Endless bytes, each the remainder of its offset by 251.
struct CountingSource final : ByteSource {
  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override {
    for (std::uint8_t& byte : out) byte = offset++ % 251;
    total += out.size();
    return out.size();
  }
  std::size_t total = 0;
};

TEST(PagedBytes, AViewReadsOnlyItsOwnPagesAndNoneTwice) {
  CountingSource source;
  PagedBytes bytes(source, {7, 1'000'000});
  EXPECT_EQ(bytes.view(500'000, 10)[9], 500'016 % 251);
  EXPECT_LE(source.total, 100'000U);
  EXPECT_EQ(bytes.all().back(), 1'000'006 % 251);
  EXPECT_EQ(source.total, 1'000'000U);
  EXPECT_EQ(bytes.view(999'990, 40).size(), 10U);
}

TEST(PagedBytes, AFileThatHasShrunkIsAnError) {
  MemorySource source(as_bytes("short"));
  EXPECT_THROW(PagedBytes(source, {0, 9}).all(), DecodeError);
}

}  // namespace
}  // namespace metcodes::grib2
