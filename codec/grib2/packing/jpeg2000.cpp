// Template 5.40. The one wrapper of OpenJPEG.
#include <openjpeg.h>

#include <array>
#include <new>

#include "codec/grib2/packing/jpeg2000_stream.h"
#include "codec/grib2/packing/scaling.h"
#include "codec/grib2/packing/templates.h"
#include "codec/grib2/packing/writing.h"

namespace metcodes::grib2 {
namespace {

using Image = std::unique_ptr<opj_image_t, decltype(&opj_image_destroy)>;
using Stream = std::unique_ptr<opj_stream_t, decltype(&opj_stream_destroy)>;
using Codec = std::unique_ptr<opj_codec_t, decltype(&opj_destroy_codec)>;

struct Input {
  Bytes bytes;
  std::size_t position = 0;
};

OPJ_SIZE_T read_input(void* out, OPJ_SIZE_T wanted, void* user) {
  Input& input = *static_cast<Input*>(user);
  const std::size_t count = std::min(wanted, input.bytes.size() - input.position);
  if (count == 0) return static_cast<OPJ_SIZE_T>(-1);
  std::memcpy(out, input.bytes.data() + input.position, count);
  input.position += count;
  return count;
}

OPJ_BOOL seek_input(OPJ_OFF_T position, void* user) {
  Input& input = *static_cast<Input*>(user);
  if (position < 0 || static_cast<std::size_t>(position) > input.bytes.size()) return OPJ_FALSE;
  input.position = position;
  return OPJ_TRUE;
}

OPJ_OFF_T skip_input(OPJ_OFF_T count, void* user) {
  return seek_input(static_cast<OPJ_OFF_T>(static_cast<Input*>(user)->position) + count, user) != 0 ? count : -1;
}

using Complaint = std::array<char, 160>;

void keep_first_complaint(const char* text, void* user) {
  Complaint& complaint = *static_cast<Complaint*>(user);
  const std::string_view line(text, std::strcspn(text, "\n"));
  if (complaint[0] == '\0') line.copy(complaint.data(), complaint.size() - 1);
}

// The samples of `area`, which is of the image's own lines, or else all.
std::shared_ptr<const std::int32_t[]> decode(Bytes code_stream, const std::optional<StoredArea>& area,
                                             std::uint64_t count, unsigned threads) {
  Input input{code_stream};
  Complaint complaint{};
  const Stream stream(opj_stream_default_create(OPJ_TRUE), opj_stream_destroy);
  const Codec codec(opj_create_decompress(OPJ_CODEC_J2K), opj_destroy_codec);
  if (!stream || !codec) throw std::bad_alloc();
  opj_stream_set_user_data(stream.get(), &input, nullptr);
  opj_stream_set_user_data_length(stream.get(), input.bytes.size());
  opj_stream_set_read_function(stream.get(), read_input);
  opj_stream_set_seek_function(stream.get(), seek_input);
  opj_stream_set_skip_function(stream.get(), skip_input);
  opj_set_error_handler(codec.get(), keep_first_complaint, &complaint);
  const auto require = [&](OPJ_BOOL done) {
    if (done == OPJ_FALSE) fail("its JPEG 2000 stream is damaged: ", complaint.data());
  };
  opj_dparameters_t parameters;
  opj_set_default_decoder_parameters(&parameters);
  require(opj_setup_decoder(codec.get(), &parameters));
  require(opj_decoder_set_strict_mode(codec.get(), OPJ_TRUE));  // a cut stream must not decode to coarser values
  if (threads > 1) opj_codec_set_threads(codec.get(), static_cast<int>(threads));  // else it uses one

  opj_image_t* header = nullptr;
  const OPJ_BOOL has_header = opj_read_header(stream.get(), codec.get(), &header);
  const std::shared_ptr<opj_image_t> image(header, opj_image_destroy);
  require(has_header);
  if (area) {
    const auto x = static_cast<OPJ_INT32>(area->first_cell), y = static_cast<OPJ_INT32>(area->first_line);
    require(opj_set_decode_area(codec.get(), image.get(), x, y, static_cast<OPJ_INT32>(x + area->cells),
                                static_cast<OPJ_INT32>(y + area->lines)));
    count = area->cells * area->lines;
  }
  require(opj_decode(codec.get(), stream.get(), image.get()));
  require(opj_end_decompress(codec.get(), stream.get()));
  const opj_image_comp_t& samples = image->comps[0];
  if (samples.data == nullptr || std::uint64_t{samples.w} * samples.h != count)
    fail("its JPEG 2000 stream does not hold its ", count, " values");
  return {image, samples.data};
}

bool contains(const StoredArea& outer, const StoredArea& inner) {
  return inner.first_line >= outer.first_line && inner.first_line + inner.lines <= outer.first_line + outer.lines &&
         inner.first_cell >= outer.first_cell && inner.first_cell + inner.cells <= outer.first_cell + outer.cells;
}

// Decodes the first few windows on their own, and the whole field once they have cost a part of that.
class Jpeg2000Unpacker final : public Unpacker {
 public:
  Jpeg2000Unpacker(const Scaling& scaling, PackedField& field)
      : scaling_(scaling),
        data_(std::move(field.data)),
        stream_(checked_code_stream(data_->all(), field.count)),
        count_(field.count),
        threads_(field.threads) {}

  void prepare(const std::optional<StoredArea>& wanted) override {
    if (damage_) std::rethrow_exception(damage_);
    if (codes_ && (!area_ || (wanted && contains(*area_, *wanted)))) return;
    codes_.reset();
    area_ = wanted ? worth_decoding(*wanted) : std::nullopt;
    try {
      codes_ = scaled_codes(scaling_, decode(stream_, area_, count_, threads_));
    } catch (const DecodeError&) {
      damage_ = std::current_exception();
      throw;
    }
    if (!area_) data_.reset();
  }

  void read(std::uint64_t first, std::span<double> out) override { codes_->read(position(first), out); }
  void read(std::uint64_t first, std::span<float> out) override { codes_->read(position(first), out); }
  void read(std::uint64_t first, std::span<std::uint8_t> out) override { codes_->read(position(first), out); }

 private:
  // The area with a border for its neighbours; empty if the whole field is the better buy.
  std::optional<StoredArea> worth_decoding(StoredArea area) {
    constexpr std::int64_t kBorder = 4, kCodeBlocks = 256;  // that an area draws in, along each side
    constexpr double kBudget = 0.4, kOverhead = 0.05;       // as parts of the whole field's cost
    // Whole lines are how a whole field is read in pieces.
    if (area.cells == area.line_length || !is_plain_image(stream_, area.line_length)) return std::nullopt;
    const auto widen = [](std::int64_t& first, std::int64_t& size, std::int64_t whole) {
      const std::int64_t end = std::min(first + size + kBorder, whole);
      first = std::max<std::int64_t>(first - kBorder, 0);
      size = end - first;
    };
    widen(area.first_cell, area.cells, area.line_length);
    widen(area.first_line, area.lines, count_ / area.line_length);
    spent_ += kOverhead + static_cast<double>((area.cells + kCodeBlocks) * (area.lines + kCodeBlocks)) / count_;
    return spent_ <= kBudget ? std::optional(area) : std::nullopt;
  }

  std::uint64_t position(std::uint64_t point) const {
    if (!area_) return point;
    return (point / area_->line_length - area_->first_line) * area_->cells + point % area_->line_length -
           area_->first_cell;
  }

  Scaling scaling_;
  std::optional<PagedBytes> data_;  // until the whole field is decoded
  Bytes stream_;
  std::uint32_t count_;
  unsigned threads_;
  std::optional<StoredArea> area_;  // that codes_ holds; empty for the whole field
  std::unique_ptr<Unpacker> codes_;
  double spent_ = 0;
  std::exception_ptr damage_;
};

OPJ_SIZE_T write_output(void* bytes, OPJ_SIZE_T count, void* user) noexcept {
  auto& out = *static_cast<std::vector<std::uint8_t>*>(user);
  try {
    out.insert(out.end(), static_cast<std::uint8_t*>(bytes), static_cast<std::uint8_t*>(bytes) + count);
  } catch (const std::bad_alloc&) {
    return static_cast<OPJ_SIZE_T>(-1);
  }
  return count;
}

opj_cparameters_t lossless_parameters(const opj_image_cmptparm_t& component) {
  opj_cparameters_t parameters;
  opj_set_default_encoder_parameters(&parameters);
  parameters.tcp_numlayers = 1;
  parameters.cp_disto_alloc = 1;
  // Each resolution halves both sides. The wavelet's gain would take the widest samples past OpenJPEG's integers.
  constexpr unsigned kWidestTransformed = 22;
  const int halvings = component.prec > kWidestTransformed ? 1 : std::bit_width(std::min(component.w, component.h));
  parameters.numresolution = std::min(parameters.numresolution, halvings);
  if (component.h == 1) {
    parameters.cblockw_init = 1024;
    parameters.cblockh_init = 4;
  }
  return parameters;
}

}  // namespace

std::unique_ptr<Unpacker> unpack_jpeg2000(PackedField& field) {
  const Scaling scaling = read_scaling(field.section);
  if (scaling.width == 0) return constant_values(scaling);
  return std::make_unique<Jpeg2000Unpacker>(scaling, field);
}

void pack_jpeg2000(FieldDraft& draft) {
  opj_image_cmptparm_t component{};
  component.dx = component.dy = 1;
  component.w = draft.has_bitmap() ? draft.count : draft.values.width;
  component.h = draft.count / component.w;
  component.prec = draft.rule.width;
  const Image image(opj_image_create(1, &component, OPJ_CLRSPC_GRAY), opj_image_destroy);
  const Stream stream(opj_stream_default_create(OPJ_FALSE), opj_stream_destroy);
  const Codec codec(opj_create_compress(OPJ_CODEC_J2K), opj_destroy_codec);
  if (!image || !stream || !codec) throw std::bad_alloc();
  image->x1 = component.w;
  image->y1 = component.h;
  OPJ_INT32* samples = image->comps[0].data;
  draft.visit_codes([&](auto codes) { samples = std::copy(codes.begin(), codes.end(), samples); });

  Complaint complaint{};
  opj_set_error_handler(codec.get(), keep_first_complaint, &complaint);
  std::vector<std::uint8_t> data;
  opj_stream_set_user_data(stream.get(), &data, nullptr);
  opj_stream_set_write_function(stream.get(), write_output);
  opj_cparameters_t parameters = lossless_parameters(component);
  if (opj_setup_encoder(codec.get(), &parameters, image.get()) == OPJ_FALSE ||
      opj_start_compress(codec.get(), image.get(), stream.get()) == OPJ_FALSE ||
      opj_encode(codec.get(), stream.get()) == OPJ_FALSE || opj_end_compress(codec.get(), stream.get()) == OPJ_FALSE)
    fail("OpenJPEG can't pack it: ", complaint.data());
  draft.set_data(std::move(data));
  draft.section.set(10, 2, 40);
  draft.section.set(22, 1, 0);  // lossless (code table 5.40)
  draft.section.set_missing(23, 1);
}

}  // namespace metcodes::grib2
