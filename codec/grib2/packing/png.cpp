// Template 5.41. The one wrapper of libpng.
#include <png.h>

#include <array>
#include <csetjmp>
#include <new>

#include "codec/grib2/packing/png_rows.h"
#include "codec/grib2/packing/scaling.h"
#include "codec/grib2/packing/templates.h"
#include "codec/grib2/packing/writing.h"

namespace metcodes::grib2 {
namespace {

constexpr std::uint64_t kLongestSide = 1'000'000;  // that libpng reads unless it is told otherwise

using Complaint = std::array<char, 160>;

void on_error(png_structp png, png_const_charp text) {
  Complaint& complaint = *static_cast<Complaint*>(png_get_error_ptr(png));
  std::string_view(text).copy(complaint.data(), complaint.size() - 1);
  png_longjmp(png, 1);
}

void on_warning(png_structp /*png*/, png_const_charp /*text*/) {}

// libpng reports an error by longjmp, so no frame between `attempt` and libpng may own anything.
class PngReader {
 public:
  explicit PngReader(Bytes bytes)
      : unread_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, &complaint_, on_error, on_warning)),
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

  static void on_read(png_structp png, png_bytep out, std::size_t count) {
    Bytes& unread = static_cast<PngReader*>(png_get_io_ptr(png))->unread_;
    if (count > unread.size()) png_error(png, "it is cut short");
    std::copy_n(unread.data(), count, out);
    unread = unread.subspan(count);
  }

  Bytes unread_;
  Complaint complaint_{};
  png_structp png_;
  png_infop info_;
};

class PngWriter {
 public:
  explicit PngWriter(std::vector<std::uint8_t>& out)
      : out_(out),
        png_(png_create_write_struct(PNG_LIBPNG_VER_STRING, &complaint_, on_error, on_warning)),
        info_(png_create_info_struct(png_)) {}
  PngWriter(const PngWriter&) = delete;
  PngWriter& operator=(const PngWriter&) = delete;
  ~PngWriter() { png_destroy_write_struct(&png_, &info_); }

  void write(Bytes pixels, std::size_t width, unsigned pixel_octets) {
    if (info_ == nullptr) throw std::bad_alloc();
    out_.reserve(pixels.size() + pixels.size() / 64 + pixels.size() / width + 1024);  // so that on_write can't throw
    if (setjmp(png_jmpbuf(png_)) != 0) fail("libpng can't pack it: ", complaint_.data());
    constexpr std::array kColours{PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGBA};
    const std::size_t row = width * pixel_octets;
    png_set_write_fn(png_, &out_, on_write, [](png_structp) {});
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png_, info_, width, pixels.size() / row, pixel_octets == 2 ? 16 : 8, kColours[pixel_octets - 1],
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png_, info_);
    for (std::size_t at = 0; at < pixels.size(); at += row) png_write_row(png_, pixels.data() + at);
    png_write_end(png_, nullptr);
  }

 private:
  static void on_write(png_structp png, png_bytep bytes, std::size_t count) {
    auto& out = *static_cast<std::vector<std::uint8_t>*>(png_get_io_ptr(png));
    if (count > out.capacity() - out.size()) png_error(png, "the image grows as it is deflated");
    out.insert(out.end(), bytes, bytes + count);
  }

  std::vector<std::uint8_t>& out_;
  Complaint complaint_{};
  png_structp png_;
  png_infop info_;
};

// Under a bit-map the values have no rows: they are one, or the longest that divide them and that others can read.
std::uint64_t choose_image_width(const FieldDraft& draft) {
  if (!draft.has_bitmap()) return draft.values.width;
  for (std::uint64_t height = (draft.count - 1) / kLongestSide + 1; height * height <= draft.count; ++height)
    if (draft.count % height == 0) return draft.count / height;
  return draft.count;
}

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

void pack_png(FieldDraft& draft) {
  // Readers need whole octets, and the same number of bits in section 5.
  const unsigned octets = (draft.rule.width + 7) / 8;
  draft.section.set(10, 2, 41);
  draft.section.set(20, 1, 8 * octets);
  const std::uint64_t width = choose_image_width(draft);
  if (width > kLongestSide)
    draft.out.warnings.push_back(concat("its ", draft.count, " values make a PNG image over ", kLongestSide,
                                        " pixels wide, which ecCodes and g2c can't read; for them, choose another "
                                        "PACKING"));
  std::vector<std::uint8_t> data;
  PngWriter(data).write(draft.packed_codes(8 * octets), width, octets);
  draft.set_data(std::move(data));
}

}  // namespace metcodes::grib2
