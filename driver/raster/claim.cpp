#include "driver/raster/claim.h"

#include <algorithm>
#include <array>
#include <vector>

#include "codec/grib2/dataset_name.h"
#include "codec/grib2/grid.h"
#include "codec/grib2/product.h"
#include "codec/io/scanner.h"
#include "driver/gdal_compat.h"
#include "driver/identify.h"

namespace metcodes::driver {
namespace {

constexpr const char* kBuiltIn = "GRIB";

bool is_among(int number, std::initializer_list<int> numbers) {
  return std::find(numbers.begin(), numbers.end(), number) != numbers.end();
}

// It gives zeros for a PNG image that is past libpng's default limits, or whose pixels are not the field's bits in
// whole octets.
bool built_in_reads_png(ByteSource& source, const grib2::Field& field) {
  const int bits = field.representation.u8(20);
  std::array<std::uint8_t, 26> head{};
  if (bits == 0 || field.data.length < head.size()) return true;
  grib2::read_exactly(source, field.data.offset, head);
  constexpr std::uint64_t kLongestSide = 1'000'000;
  const int channels = head[25] == 2 ? 3 : head[25] == 6 ? 4 : 1;
  return std::max(big_endian(head, 16, 4), big_endian(head, 20, 4)) <= kLongestSide && bits % 8 == 0 &&
         head[24] * channels == bits;
}

// Space views are left out: it opens some, but in the wrong place.
bool built_in_reads(ByteSource& source, const grib2::Field& field) {
  const int packing = field.packing_template();
  if (field.grid_template() == 32769 && grib2::lacks_last_point(field.grid))
    return false;  // it gives pixels of no size
  return is_among(field.grid_template(), {0, 1, 10, 12, 20, 30, 31, 40, 140, 32769}) &&
         !grib2::is_quasi_regular(field.grid) &&
         (is_among(packing, {0, 2, 3, 4, 40, 40000}) ||
          (is_among(packing, {41, 40010}) && built_in_reads_png(source, field)) ||
          (packing == 42 && kGribDriverReadsCcsds));
}

// The first message decides, so that a large model file is not scanned twice. But models also hold simulated
// satellite images, so a file on an ordinary grid is a satellite file only if all its fields are.
bool is_ours_by_content(VsiSource& source) {
  Scanner scanner(source, GribBytes::skip);
  bool is_first = true;
  for (Frame frame; scanner.next(frame);) {
    if (frame.code != Code::grib2 || !frame.damage.empty()) continue;
    try {
      const auto fields = grib2::read_fields(source, {frame.offset, frame.length});
      const auto is_read = [&](const grib2::Field& field) { return built_in_reads(source, field); };
      if (is_first && !std::all_of(fields.begin(), fields.end(), is_read)) return true;
      constexpr int kSpaceProducts = 3;
      for (const grib2::Field& field : fields)
        if (field.discipline != kSpaceProducts && !has_satellite_template(field)) return false;
      is_first = false;
      source.expect_headers();
    } catch (const DecodeError&) {
      continue;  // the next message decides
    }
  }
  return true;  // with nothing readable, we can say why
}

// A stretch of a file, after which it seems to end.
class Head final : public ByteSource {
 public:
  Head(ByteSource& source, std::uint64_t length) : source_(source), length_(length) {}

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override {
    return offset >= length_
               ? 0
               : source_.read_at(offset, out.first(std::min<std::uint64_t>(out.size(), length_ - offset)));
  }

 private:
  ByteSource& source_;
  std::uint64_t length_;
};

bool holds_grib2(const GDALOpenInfo& info, std::uint64_t reach) {
  VsiSource file(info.pszFilename);
  Head head(file, reach);
  Scanner scanner(head, GribBytes::skip);
  for (Frame frame; scanner.next(frame);)
    if (frame.code == Code::grib2) return true;
  return false;
}

// GDAL's GRIB driver passes over the header of a ZIP file whose first member is not compressed, and reads that.
bool is_stored_in_zip(const GDALOpenInfo& info) {
  const Bytes header(info.pabyHeader, info.nHeaderBytes);
  constexpr std::size_t kMethod = 8;
  return as_text(header).starts_with("PK") && header.size() > kMethod + 1 && big_endian(header, kMethod, 2) == 0 &&
         metcodes::first_code(header.subspan(kMethod)) == Code::grib2;
}

bool has_grib2(GDALOpenInfo& info, std::optional<Code> first, bool is_asked) {
  if (first == Code::grib2) return true;
  if (!first) return (is_asked || info.nHeaderBytes == 0 || is_packed(info)) && is_named_as(info, "grib2 grb2");
  if (is_asked) return holds_grib2(info, UINT64_MAX);
  if (is_packed(info)) return false;  // looking further would unpack it all
  // A mixed feed that starts with observations is ours only for a caller that wants rasters alone.
  constexpr std::uint64_t kReach = 4 << 20;
  return first != Code::grib1 && (info.nOpenFlags & GDAL_OF_VECTOR) == 0 && holds_grib2(info, kReach);
}

}  // namespace

bool has_raster_prefix(const char* name) { return EQUALN(name, grib2::kNamePrefix.data(), grib2::kNamePrefix.size()); }

RasterClaim claim_raster(GDALOpenInfo& info, std::shared_ptr<VsiSource>& source) {
  using enum RasterClaim;
  if (info.eAccess == GA_Update) return no;
  if (has_raster_prefix(info.pszFilename)) return yes;
  const bool is_asked = is_asked_for(info, kRasterDriverName) && !is_asked_for(info, kBuiltIn);
  const char* rule = is_asked ? "ALL" : CPLGetConfigOption("GRIB2_CLAIM", "AUTO");
  if (EQUAL(rule, "NONE") || !has_grib2(info, first_code(info), is_asked)) return no;
  if (EQUAL(rule, "ALL")) return yes;
  if (!EQUAL(rule, "AUTO")) fail("GRIB2_CLAIM is '", rule, "', but must be AUTO, ALL or NONE");
  GDALDriver* built_in = GetGDALDriverManager()->GetDriverByName(kBuiltIn);
  if (built_in != nullptr && built_in->pfnIdentify != nullptr && built_in->pfnIdentify(&info) == FALSE) return yes;
  if (is_packed(info) && !is_stored_in_zip(info)) return yes;
  source = std::make_shared<VsiSource>(info.pszFilename);
  if (is_ours_by_content(*source)) return yes;
  return built_in == nullptr ? for_want_of_grib : no;
}

// GDAL can only append a driver, so those from GRIB up to ours are taken out and appended in their order.
void go_ahead_of_grib_driver(int first) {
  GDALDriverManager& manager = *GetGDALDriverManager();
  std::vector<GDALDriver*> behind;
  for (int i = 0; i < first && first < manager.GetDriverCount(); ++i) {
    GDALDriver* driver = manager.GetDriver(i);
    if (!behind.empty() || EQUAL(driver->GetDescription(), kBuiltIn)) behind.push_back(driver);
  }
  for (GDALDriver* driver : behind) {
    manager.DeregisterDriver(driver);
    manager.RegisterDriver(driver);
  }
}

}  // namespace metcodes::driver
