#include "sql/sqlite/geometry_blob.h"

#include <array>
#include <bit>

#include "codec/observations/meaning/geometry.h"

namespace metcodes::sql::sqlite {
namespace {

constexpr std::string_view kHeader("GP\0\1\xE6\x10\0\0", 8);  // version 0, little-endian, EPSG 4326
constexpr std::size_t kFlagsAt = 3;
constexpr char kFlatEnvelope = 0b0010;

}  // namespace

void write_geometry_blob(std::string_view wkb, const Box& box, std::string& blob) {
  blob.assign(kHeader);
  if (wkb.size() != kPointWkbSize) {
    blob[kFlagsAt] |= kFlatEnvelope;
    const auto envelope = std::bit_cast<std::array<char, sizeof(Box)>>(box);
    blob.append(envelope.data(), envelope.size());
  }
  blob.append(wkb);
}

std::string_view wkb_of_blob(std::string_view blob) {
  constexpr std::array<std::size_t, 8> kEnvelopeSizes{0, 32, 48, 48, 64};
  if (blob.size() < kHeader.size()) return {};
  return blob.substr(std::min(blob.size(), kHeader.size() + kEnvelopeSizes[blob[kFlagsAt] >> 1 & 7]));
}

}  // namespace metcodes::sql::sqlite
