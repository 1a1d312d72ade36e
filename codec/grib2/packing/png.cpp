// Template 5.41. The one wrapper of libpng.
#include <png.h>

#include <array>
#include <csetjmp>
#include <new>

#include "codec/grib2/packing/png_rows.h"
#include "codec/grib2/packing/scaling.h"
#include "codec/grib2/packing/templates.h"

namespace metcodes::grib2 {
namespace {

// libpng reports an error by longjmp, so no frame between `attempt` and libpng may own anything.
class PngReader {
 public:
  explicit PngReader(Bytes bytes)
      : unread_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {
    if (info_ == nullptr) {
      png_destroy_read_struct(&png_, nullptr, nullptr);
      throw std::bad_alloc();
    }
  }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  void read_header() {
    attempt([&] {
      png_set_read_fn(png_, this, on_read);
      png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // under a bit-map the image is one long row
      png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
      png_read_info(png_, info_);
    });
  }

  std::uint64_t width() const { return png_get_image_width(png_, info_); }
  std::uint64_t height() const { return png_get_image_height(png_, info_); }
  unsigned depth() const { return png_get_bit_depth(png_, info_) * png_get_channels(png_, info_); }

  bool is_interlaced() const { return png_get_interlace_type(png_, info_) != PNG_INTERLACE_NONE; }

  /// Pixels of less than an octet are given one each, so that rows need no padding.
  void read_pixels(std::span<std::uint8_t> out) {
    attempt([&] {
      png_set_packing(png_);
      const int passes = png_set_interlace_handling(png_);
      png_read_update_info(png_, info_);
      const std::size_t row = png_get_rowbytes(png_, info_);
      if (row * height() != out.size()) png_error(png_, "rows of an unexpected length");
      for (int pass = 0; pass < passes; ++pass)
        for (std::size_t at = 0; at < out.size(); at += row) png_read_row(png_, out.data() + at, nullptr);
    });
  }

 private:
  template <typename Calls>
  void attempt(const Calls& calls) {
    if (setjmp(png_jmpbuf(png_)) != 0) fail("its PNG stream is damaged: ", complaint_.data());
    calls();
  }

  static void on_error(png_structp png, png_const_charp text) {
    auto& complaint = static_cast<PngReader*>(png_get_error_ptr(png))->complaint_;
    std::string_view(text).copy(complaint.data(), complaint.size() - 1);
    png_longjmp(png, 1);
  }

  static void on_read(png_structp png, png_bytep out, std::size_t count) {
    Bytes& unread = static_cast<PngReader*>(png_get_io_ptr(png))->unread_;
    if (count > unread.size()) png_error(png, "it is cut short");
    std::copy_n(unread.data(), count, out);
    unread = unread.subspan(count);
  }

  Bytes unread_;
  std::array<char, 160> complaint_{};
  png_structp png_;
  png_infop info_;
};

}  // namespace

std::unique_ptr<Unpacker> unpack_png(PackedField& field) {
  const Scaling scaling = read_scaling(field.section);
  if (scaling.width == 0) return constant_values(scaling);
  PngReader reader(field.data.all());
  reader.read_header();
  if (reader.width() * reader.height() != field.count)
    fail("its PNG image is ", reader.width(), " x ", reader.height(), ", but the field has ", field.count, " values");
  if (reader.depth() > 32 || reader.depth() < scaling.width)
    fail("its PNG image has ", reader.depth(), " bits a pixel, but its values have ", scaling.width);
  constexpr std::uint64_t kBestDeflateRatio = 1032;
  if (std::uint64_t{field.count} * reader.depth() / 8 > field.data.size() * kBestDeflateRatio)
    fail("its PNG stream of ", field.data.size(), " octets is too short for ", field.count, " values");
  const unsigned octets = (reader.depth() + 7) / 8;
  const std::uint64_t row_bits = reader.width() * reader.depth();
  if (!reader.is_interlaced() && (row_bits % 8 == 0 || reader.height() == 1)) {
    if (auto rows = inflate_png_rows(field.data.all(), (row_bits + 7) / 8, reader.height(), octets))
      return scaled_bits(scaling, std::move(*rows), reader.depth(), field.count);
  }
  PagedBytes pixels(std::uint64_t{field.count} * octets);
  reader.read_pixels(pixels.writable());
  return scaled_bits(scaling, std::move(pixels), 8 * octets, field.count);
}

}  // namespace metcodes::grib2
