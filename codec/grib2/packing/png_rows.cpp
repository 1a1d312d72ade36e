#include "codec/grib2/packing/png_rows.h"

#include <libdeflate.h>

#include <array>
#include <cstdlib>

#include "codec/grib2/packing/kernels.h"

namespace metcodes::grib2 {
namespace {

// The IDAT chunks, joined. Empty if one fails its check, or if the stream is cut before IEND.
std::vector<std::uint8_t> join_image_data(Bytes stream) {
  constexpr std::size_t kSignature = 8, kFraming = 12;
  std::vector<std::uint8_t> joined;
  joined.reserve(stream.size());
  for (std::size_t at = kSignature; at + kFraming <= stream.size();) {
    const std::size_t length = big_endian(stream, at, 4);
    if (length > stream.size() - at - kFraming) break;
    const Bytes chunk = stream.subspan(at + 4, 4 + length);
    if (as_text(chunk).starts_with("IEND")) return joined;
    if (as_text(chunk).starts_with("IDAT")) {
      if (libdeflate_crc32(0, chunk.data(), chunk.size()) != big_endian(stream, at + 8 + length, 4)) break;
      joined.insert(joined.end(), chunk.begin() + 4, chunk.end());
    }
    at += kFraming + length;
  }
  return {};
}

// Without branches, which noise would defeat.
int paeth(int left, int above, int corner) {
  const int to_left = std::abs(above - corner), to_above = std::abs(left - corner);
  const int to_corner = std::abs(left + above - 2 * corner);
  const auto choose = [](bool is_first, int first, int second) { return second ^ ((first ^ second) & -int{is_first}); };
  return choose(to_left <= std::min(to_above, to_corner), left, choose(to_above <= to_corner, above, corner));
}

// `out` may lie before `filtered` in one buffer. `above` is null in the first row.
template <unsigned PixelOctets, typename Predict>
void add_predictions(const std::uint8_t* filtered, const std::uint8_t* above, std::span<std::uint8_t> out,
                     Predict predict) {
  std::array<std::uint8_t, PixelOctets> left{}, corner{};
  for (std::size_t at = 0; at < out.size(); at += PixelOctets) {
    for (unsigned i = 0; i < PixelOctets; ++i) {
      const std::uint8_t up = above != nullptr ? above[at + i] : 0;
      out[at + i] = left[i] = static_cast<std::uint8_t>(filtered[at + i] + predict(left[i], up, corner[i]));
      corner[i] = up;
    }
  }
}

// Undoes the filters of section 9 of the PNG specification, and closes the gaps that their type octets leave.
template <unsigned PixelOctets>
bool unfilter(std::span<std::uint8_t> bytes, std::size_t row_octets, std::size_t height) {
  enum Filter { kNone, kSub, kUp, kAverage, kPaeth };
  for (std::size_t row = 0; row < height; ++row) {
    const std::uint8_t* filtered = bytes.data() + row * (row_octets + 1) + 1;
    const std::span out = bytes.subspan(row * row_octets, row_octets);
    const std::uint8_t* above = row == 0 ? nullptr : out.data() - row_octets;
    const int filter = filtered[-1];
    if (filter == kNone || (filter == kUp && row == 0))
      std::memmove(out.data(), filtered, row_octets);
    else if (filter == kSub || (filter == kPaeth && row == 0))
      add_neighbours(filtered, nullptr, PixelOctets, out);
    else if (filter == kUp)
      add_neighbours(filtered, above, PixelOctets, out);
    else if (filter == kAverage)
      add_predictions<PixelOctets>(filtered, above, out, [](int left, int up, int) { return (left + up) / 2; });
    else if (filter == kPaeth)
      add_predictions<PixelOctets>(filtered, above, out,
                                   [](int left, int up, int corner) { return paeth(left, up, corner); });
    else
      return false;
  }
  return true;
}

}  // namespace

std::optional<PagedBytes> inflate_png_rows(Bytes stream, std::size_t row_octets, std::size_t height,
                                           unsigned pixel_octets) {
  const std::vector<std::uint8_t> deflated = join_image_data(stream);
  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> inflater(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (deflated.empty() || !inflater) return std::nullopt;
  PagedBytes rows((row_octets + 1) * height);
  if (libdeflate_zlib_decompress(inflater.get(), deflated.data(), deflated.size(), rows.writable().data(), rows.size(),
                                 nullptr) != LIBDEFLATE_SUCCESS)
    return std::nullopt;
  constexpr std::array kUnfilters{unfilter<1>, unfilter<2>, unfilter<3>, unfilter<4>};
  if (!kUnfilters.at(pixel_octets - 1)(rows.writable(), row_octets, height)) return std::nullopt;
  return rows;
}

}  // namespace metcodes::grib2
