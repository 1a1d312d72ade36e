#include "driver/identify.h"

#include <array>
#include <string>

namespace metcodes::driver {
namespace {

Bytes header_of(const GDALOpenInfo& info) { return {info.pabyHeader, static_cast<std::size_t>(info.nHeaderBytes)}; }

}  // namespace

std::optional<Code> first_code(GDALOpenInfo& info) {
  constexpr int kUsualHeader = 1024;
  if (info.fpL == nullptr || is_other_format(header_of(info))) return std::nullopt;
  if (info.nHeaderBytes < kUsualHeader) return metcodes::first_code(header_of(info));
  if (const auto code = signature_at(header_of(info))) return code;
  // TryToIngest would change what the drivers after this one see.
  std::array<std::uint8_t, kHeadLength> head;
  const bool rewound = VSIFSeekL(info.fpL, 0, SEEK_SET) == 0;
  const std::size_t count = rewound ? VSIFReadL(head.data(), 1, head.size(), info.fpL) : 0;
  VSIRewindL(info.fpL);
  return metcodes::first_code(Bytes(head).first(count));
}

bool is_named_as(const GDALOpenInfo& info, std::string_view extensions) {
  const CPLStringList list(CSLTokenizeString(std::string(extensions).c_str()));
  return info.fpL != nullptr && list.FindString(CPLGetExtension(info.pszFilename)) >= 0 &&
         !is_other_format(header_of(info));
}

}  // namespace metcodes::driver
