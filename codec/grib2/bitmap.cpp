#include "codec/grib2/bitmap.h"

#include "codec/grib2/packing/kernels.h"

namespace metcodes::grib2 {
namespace {

constexpr std::size_t kBlockOctets = 256;

}  // namespace

Bitmap::Bitmap(ByteSource& source, Extent extent, std::uint64_t points) {
  if (extent.length * 8 < points) fail("its bit-map has ", extent.length, " octets, too few for ", points, " points");
  bytes_.resize((points + 7) / 8);
  read_exactly(source, extent.offset, bytes_);
  present_before_block_.push_back(0);
  for (std::size_t at = 0; at + kBlockOctets <= points / 8; at += kBlockOctets)
    present_before_block_.push_back(present_before_block_.back() + count_ones(Bytes(bytes_).subspan(at, kBlockOctets)));
}

std::uint64_t Bitmap::present_before(std::uint64_t point) const {
  const std::uint64_t octet = point / 8, block = octet / kBlockOctets;
  return present_before_block_[block] + count_ones(Bytes(bytes_).subspan(block * kBlockOctets, octet % kBlockOctets)) +
         std::popcount(read_bits(bytes_, octet * 8, point % 8));
}

}  // namespace metcodes::grib2
