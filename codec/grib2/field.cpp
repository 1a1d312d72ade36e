#include "codec/grib2/field.h"

#include <array>

namespace metcodes::grib2 {
namespace {

constexpr std::uint64_t kIndicatorLength = 16, kEndLength = 4, kHeaderLength = 5;
constexpr std::array<std::uint64_t, 8> kShortestSection{0, 21, 5, 14, 11, 11, 6, 5};
// Far above a list of row lengths or of vertical coordinates.
constexpr std::uint64_t kLongestHeader = 16 << 20;

// Regulation 92.1.3: after a data section, a message goes on with section 2, 3 or 4.
bool may_follow(int previous, int section) {
  if (previous == 7) return section >= 2 && section <= 4;
  return section == previous + 1 || (previous == 1 && section == 3);
}

Section read_section(ByteSource& source, int number, Extent extent) {
  if (extent.length > kLongestHeader) fail("section ", number, " has an impossible length of ", extent.length);
  std::vector<std::uint8_t> bytes(extent.length);
  read_exactly(source, extent.offset, bytes);
  return Section(std::move(bytes));
}

}  // namespace

void read_exactly(ByteSource& source, std::uint64_t offset, std::span<std::uint8_t> out) {
  if (source.read_at(offset, out) != out.size()) fail("the file ends before byte ", offset + out.size());
}

std::vector<Field> read_fields(ByteSource& source, Extent message) {
  std::array<std::uint8_t, kIndicatorLength> head{};
  read_exactly(source, message.offset, head);
  std::vector<Field> fields;
  Field field;
  field.discipline = head[6];
  std::optional<Extent> last_bitmap;
  int previous = 0;
  for (std::uint64_t at = kIndicatorLength; at + kEndLength < message.length;) {
    read_exactly(source, message.offset + at, std::span(head).first(kHeaderLength + 1));
    const Extent extent{message.offset + at, big_endian(head, 0, 4)};
    const int number = head[4];
    if (!may_follow(previous, number)) fail("section ", number, " follows section ", previous);
    if (extent.length < kShortestSection.at(number) || at + extent.length + kEndLength > message.length)
      fail("section ", number, " has an impossible length of ", extent.length);
    if (number == 1) field.identification = read_section(source, number, extent);
    if (number == 3) field.grid = read_section(source, number, extent);
    if (number == 4) field.product = read_section(source, number, extent);
    if (number == 5) field.representation = read_section(source, number, extent);
    if (number == 6) {
      field.bitmap_indicator = head[kHeaderLength];
      const bool is_here = field.bitmap_indicator == 0;
      if (is_here) last_bitmap = Extent{extent.offset + kHeaderLength + 1, extent.length - kHeaderLength - 1};
      field.bitmap = is_here || field.bitmap_indicator == kPreviousBitmap ? last_bitmap : std::nullopt;
    }
    if (number == 7) {
      field.data = {extent.offset + kHeaderLength, extent.length - kHeaderLength};
      fields.push_back(field);
      ++field.part;
    }
    previous = number;
    at += extent.length;
  }
  if (previous != 7) fail("it ends after section ", previous, ", with no data section");
  return fields;
}

}  // namespace metcodes::grib2
