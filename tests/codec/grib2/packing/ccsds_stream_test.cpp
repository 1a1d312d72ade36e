// libaec is the twin: what it encodes must come back.
#include "codec/grib2/packing/ccsds_stream.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>
#include <libaec.h>

#include <algorithm>
#include <random>

#include "codec/error.h"
#include "codec/io/bit_reader.h"

namespace metcodes::grib2 {
namespace {

using Samples = std::vector<std::uint32_t>;
using Octets = std::vector<std::uint8_t>;

Octets encode(const Samples& samples, const CcsdsParameters& parameters) {
  const unsigned size = (parameters.width + 7) / 8;
  Octets in, out(samples.size() * 6 + 512);
  for (const std::uint32_t sample : samples)
    for (unsigned i = size; i-- > 0;) in.push_back(sample >> (8 * i));
  aec_stream stream{};
  stream.bits_per_sample = parameters.width;
  stream.block_size = parameters.block_size;
  stream.rsi = parameters.interval;
  stream.flags = AEC_DATA_MSB | AEC_DATA_3BYTE | AEC_NOT_ENFORCE |
                 (parameters.is_preprocessed ? AEC_DATA_PREPROCESS : 0) |
                 (parameters.is_restricted ? AEC_RESTRICTED : 0);
  stream.next_in = in.data();
  stream.avail_in = in.size();
  stream.next_out = out.data();
  stream.avail_out = out.size();
  EXPECT_EQ(aec_buffer_encode(&stream), AEC_OK);
  out.resize(stream.total_out);
  return out;
}

Samples decode(const Octets& stream, const CcsdsParameters& parameters, std::size_t count) {
  Samples samples(count);
  decode_ccsds(stream, parameters, samples);
  return samples;
}

// Runs each test with every instruction set that this processor has.
class Ccsds : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  // Stretches that are flat, nearly flat or rough, with leaps, and that run along both ends of the range.
  Samples landscape(unsigned width, std::size_t count) {
    const auto largest = static_cast<std::int64_t>(all_ones(width));
    Samples samples;
    for (std::int64_t level = 0; samples.size() < count;) {
      const auto roughness = static_cast<std::int64_t>(all_ones(pick(3) == 0 ? pick(2) : pick(width + 1)));
      const unsigned rarity = pick(3) == 0 ? 9 : 1;
      if (pick(3) == 0) level = largest * pick(3) / 2;
      for (unsigned left = pick(roughness == 0 ? 3000 : 300); left > 0; --left) {
        if (pick(rarity) == 0) level += std::uniform_int_distribution<std::int64_t>(-roughness, roughness)(random_);
        samples.push_back(level = std::clamp<std::int64_t>(level, 0, largest));
      }
    }
    samples.resize(count);
    return samples;
  }

  unsigned pick(unsigned choices) { return random_() % choices; }

 private:
  std::mt19937 random_{1};
};

TEST_P(Ccsds, WhatLibaecEncodesComesBack) {
  for (unsigned width = 1; width <= 32; ++width) {
    for (const unsigned block_size : {8, 16, 32, 64, 10}) {
      const CcsdsParameters parameters{width, block_size, std::array{1U, 5U, 128U, 200U}.at(pick(4)), pick(4) != 0,
                                       width <= 4 && pick(2) == 0};
      const Samples samples = landscape(width, 1 + pick(9000));
      ASSERT_EQ(decode(encode(samples, parameters), parameters, samples.size()), samples)
          << width << " bits in blocks of " << block_size;
    }
  }
}

TEST_P(Ccsds, PaddedIntervalsStartAtOctets) {
  const CcsdsParameters parameters{
      .width = 11, .block_size = 16, .interval = 3, .is_preprocessed = true, .pads_intervals = true};
  Samples samples;
  Octets stream;
  for (int i = 0; i < 40; ++i) {
    const Samples interval = landscape(11, 48);
    std::ranges::copy(interval, std::back_inserter(samples));
    std::ranges::copy(encode(interval, parameters), std::back_inserter(stream));
  }
  EXPECT_EQ(decode(stream, parameters, samples.size()), samples);
}

TEST_P(Ccsds, AStreamThatIsCutAnywhereIsRefused) {
  const CcsdsParameters parameters{12, 32, 16, true};
  const Samples samples = landscape(12, 4096);
  for (Octets stream = encode(samples, parameters); !stream.empty();) {
    stream = Octets(stream.begin(), stream.end() - 1);
    EXPECT_THROW(decode(stream, parameters, samples.size()), DecodeError) << stream.size();
  }
}

TEST_P(Ccsds, WhatNoEncoderWritesIsRefused) {
  // Option 001 is the fundamental sequence: 4 is too large for 2 bits. Option 000 0 is a run, here of 3 blocks.
  EXPECT_EQ(decode({0b001'0001'1}, {2, 2, 1}, 2), (Samples{3, 0}));
  EXPECT_THROW(decode({0b001'00001, 0b1000'0000}, {2, 2, 1}, 2), DecodeError);
  EXPECT_EQ(decode({0b0000'001'0}, {2, 2, 3}, 6), Samples(6));
  EXPECT_THROW(decode({0b0000'001'0}, {2, 2, 2}, 6), DecodeError);
}

INSTANTIATE_TEST_SUITE_P(EachTarget, Ccsds, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()));

}  // namespace
}  // namespace metcodes::grib2
