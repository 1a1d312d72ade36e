#include "codec/grib2/packing/ccsds_stream.h"

#include <algorithm>

#include "codec/error.h"
#include "codec/grib2/packing/ccsds_kernels.h"
#include "codec/io/bit_reader.h"
#include "codec/io/unpack.h"

namespace metcodes::grib2 {
namespace {

[[noreturn]] void fail_as_damaged(const char* cause) { fail("its CCSDS stream is damaged: ", cause); }

unsigned option_width(const CcsdsParameters& parameters) {
  if (parameters.is_restricted && parameters.width <= 4) return parameters.width <= 2 ? 1 : 2;
  return parameters.width <= 8 ? 3 : parameters.width <= 16 ? 4 : 5;
}

// Reads blocks of any kind, one number at a time.
class BlockReader {
 public:
  BlockReader(Bytes stream, const CcsdsParameters& parameters)
      : stream_(stream), parameters_(parameters), option_width_(option_width(parameters)) {}

  /// The numbers of one interval, or of as much of it as `out` holds.
  void read_interval(std::span<std::uint32_t> out) {
    const std::size_t size = parameters_.block_size;
    for (std::size_t done = 0; done < out.size();) {
      const bool has_reference = done == 0 && parameters_.is_preprocessed;
      if (!has_reference) done += read_split_blocks(stream_, position_, option_width_, size, out.subspan(done));
      if (done < out.size()) done += size * read_block(has_reference, done / size, out.subspan(done));
    }
    if (position_ > stream_.size() * 8) fail_as_damaged("it is cut short");
    if (parameters_.pads_intervals) position_ = (position_ + 7) / 8 * 8;
  }

 private:
  std::uint32_t take(unsigned width) {
    position_ += width;
    return width == 0 ? 0 : static_cast<std::uint32_t>(read_bits(stream_, position_ - width, width));
  }

  // A fundamental sequence: as many zeros as its number, and a one.
  std::uint64_t take_sequence() {
    for (const std::uint64_t start = position_; position_ < stream_.size() * 8; position_ += kMaxSingleLoadBits) {
      if (const std::uint64_t bits = read_bits(stream_, position_, kMaxSingleLoadBits); bits != 0) {
        position_ += kMaxSingleLoadBits - std::bit_width(bits) + 1;
        return position_ - start - 1;
      }
    }
    fail_as_damaged("it is cut short");
  }

  // Returns how many blocks it read. `rest` runs to the end of the interval, or of the field.
  std::size_t read_block(bool has_reference, std::size_t index, std::span<std::uint32_t> rest) {
    const std::uint32_t option = take(option_width_);
    const std::span block = rest.first(std::min<std::size_t>(parameters_.block_size, rest.size()));
    if (option == all_ones(option_width_)) {  // no compression
      unpack_bits(stream_, position_, parameters_.width, block);
      position_ += block.size() * parameters_.width;
      return 1;
    }
    const bool is_extension = option == 0 && take(1) == 1;
    const std::size_t first = has_reference ? 1 : 0;
    if (has_reference) block[0] = take(parameters_.width);
    if (option != 0) {
      read_split(option - 1, parameters_.block_size - first, block.subspan(first));
    } else if (is_extension) {
      read_pairs(first, block);
    } else {
      const std::size_t blocks = read_zero_run(index);
      std::fill(rest.data() + first, rest.data() + std::min(blocks * parameters_.block_size, rest.size()), 0);
      return blocks;
    }
    return 1;
  }

  // The high parts of all `count` numbers come before their low bits.
  void read_split(unsigned low_bits, std::size_t count, std::span<std::uint32_t> out) {
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint64_t high = take_sequence();
      if (high > UINT32_MAX >> low_bits) fail_as_damaged("a sample is too large");
      if (i < out.size()) out[i] = static_cast<std::uint32_t>(high << low_bits);
    }
    for (std::uint32_t& number : out) number |= take(low_bits);
  }

  // The second extension: a pair (a, b) is the number (a + b)(a + b + 1) / 2 + b. A reference takes the first's place.
  void read_pairs(std::size_t first, std::span<std::uint32_t> block) {
    for (std::size_t i = 0; i < block.size(); i += 2) {
      std::uint64_t second = take_sequence();
      std::uint32_t sum = 0;
      while (second > sum) second -= ++sum;
      if (i >= first) block[i] = sum - second;
      if (i + 1 < block.size()) block[i + 1] = second;
    }
  }

  std::size_t read_zero_run(std::size_t index) {
    constexpr std::size_t kRestOfSegment = 4, kSegment = 64;
    const std::uint64_t code = take_sequence();
    const std::size_t left = parameters_.interval - index;
    if (code == kRestOfSegment) return std::min(left, kSegment - index % kSegment);
    const std::uint64_t blocks = code < kRestOfSegment ? code + 1 : code;
    if (blocks > left) fail_as_damaged("a run of zeros is too long");
    return blocks;
  }

  Bytes stream_;
  const CcsdsParameters& parameters_;
  unsigned option_width_;
  std::uint64_t position_ = 0;
};

}  // namespace

void decode_ccsds(Bytes stream, const CcsdsParameters& parameters, std::span<std::uint32_t> out) {
  BlockReader reader(stream, parameters);
  const std::size_t length = std::size_t{parameters.block_size} * parameters.interval;
  const auto largest = static_cast<std::uint32_t>(all_ones(parameters.width));
  for (std::size_t done = 0; done < out.size(); done += length) {
    const std::span interval = out.subspan(done, std::min(length, out.size() - done));
    reader.read_interval(interval);
    if (bits_in_any(interval) > largest) fail_as_damaged("a sample is too large");
    if (parameters.is_preprocessed) undo_prediction(largest, interval);
  }
}

}  // namespace metcodes::grib2
