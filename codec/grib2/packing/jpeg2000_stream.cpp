// The markers are those of ITU-T T.800, annex A.
#include "codec/grib2/packing/jpeg2000_stream.h"

#include <algorithm>
#include <vector>

#include "codec/error.h"

namespace metcodes::grib2 {
namespace {

constexpr unsigned kCodingStyle = 0xff52, kComponentCodingStyle = 0xff53, kStartOfTile = 0xff90, kStartOfData = 0xff93;
constexpr std::uint64_t kShortestTile = 14;

struct Image {
  std::uint64_t width, height, tiles;
};

std::uint64_t pieces(std::uint64_t length, std::uint64_t piece) {
  return piece == 0 ? 1 : (length + piece - 1) / piece;
}

// The code stream, which a few encoders wrap in JP2 boxes.
Bytes find_code_stream(Bytes data) {
  const std::size_t start = as_text(data).find("\xff\x4f\xff\x51");
  constexpr std::size_t kThroughSizeMarker = 45;
  if (start == std::string_view::npos || data.size() - start < kThroughSizeMarker)
    fail("its data section holds no JPEG 2000 code stream");
  return data.subspan(start);
}

Image read_size(Bytes stream, std::uint32_t values) {
  const auto number = [&](std::size_t offset) -> std::uint64_t { return big_endian(stream, offset, 4); };
  const auto from = [&](std::size_t origin, std::size_t end) {
    return number(end) - std::min(number(end), number(origin));
  };
  const Image image{from(16, 8), from(20, 12), pieces(from(32, 8), number(24)) * pieces(from(36, 12), number(28))};
  if (image.width * image.height != values)
    fail("its JPEG 2000 image is ", image.width, " x ", image.height, ", but the field has ", values, " values");
  if (big_endian(stream, 40, 2) != 1) fail("its JPEG 2000 image has ", big_endian(stream, 40, 2), " components, not 1");
  if (stream[43] != 1 || stream[44] != 1) fail("its JPEG 2000 image is subsampled");
  if (image.tiles > stream.size() / kShortestTile) fail("its JPEG 2000 stream is too short for its tiles");
  return image;
}

// Each precinct has a packet of at least one byte. `style` starts at the number of decomposition levels.
void check_precincts(Bytes style, const Image& image, std::uint64_t bytes) {
  constexpr std::size_t kFirstSize = 5;
  constexpr unsigned kMostLevels = 32;
  std::uint64_t precincts = 0;
  for (std::size_t at = kFirstSize; at < style.size() && at - kFirstSize <= style[0]; ++at) {
    const auto coarser = std::min<std::size_t>(style[0] - (at - kFirstSize), kMostLevels);
    precincts += pieces(image.width, 1ULL << (coarser + (style[at] & 15))) *
                 pieces(image.height, 1ULL << (coarser + (style[at] >> 4)));
  }
  if (precincts > bytes) fail("its JPEG 2000 stream is too short for its precincts");
}

// Checks the marker segments from `at` on, and returns where the next tile-part or the data starts.
std::size_t check_header(Bytes stream, std::size_t at, const Image& image) {
  while (at + 4 <= stream.size()) {
    const std::uint64_t marker = big_endian(stream, at, 2);
    if (marker == kStartOfTile || marker == kStartOfData) break;
    const Bytes segment =
        stream.subspan(at, std::min<std::size_t>(2 + big_endian(stream, at + 2, 2), stream.size() - at));
    const std::size_t style = marker == kCodingStyle ? 9 : marker == kComponentCodingStyle ? 6 : segment.size();
    if (style < segment.size()) check_precincts(segment.subspan(style), image, stream.size());
    at += segment.size();
  }
  return at;
}

void check_tiles(Bytes stream, const Image& image) {
  struct Parts {
    unsigned found = 0, declared = 1;
  };
  constexpr std::size_t kTileMarkerLength = 12;
  std::vector<Parts> tiles(image.tiles);
  std::size_t at = check_header(stream, 2, image);
  while (at + kShortestTile <= stream.size() && big_endian(stream, at, 2) == kStartOfTile) {
    const std::uint64_t index = big_endian(stream, at + 4, 2), length = big_endian(stream, at + 6, 4);
    if (index < tiles.size())
      tiles[index] = {tiles[index].found + 1, std::max<unsigned>(tiles[index].declared, stream[at + 11])};
    const std::size_t data = check_header(stream, at + kTileMarkerLength, image);
    if (length == 0) break;  // the last, which runs to the end
    at = std::max<std::size_t>(at + length, data);
  }
  if (std::ranges::any_of(tiles, [](Parts parts) { return parts.found < parts.declared; }))
    fail("its JPEG 2000 stream lacks some of its tiles");
}

}  // namespace

Bytes checked_code_stream(Bytes data, std::uint32_t values) {
  const Bytes stream = find_code_stream(data);
  check_tiles(stream, read_size(stream, values));
  return stream;
}

bool is_plain_image(Bytes stream, std::uint64_t width) {
  return big_endian(stream, 16, 8) == 0 && big_endian(stream, 8, 4) == width &&
         std::max(width, big_endian(stream, 12, 4)) <= INT32_MAX;
}

}  // namespace metcodes::grib2
