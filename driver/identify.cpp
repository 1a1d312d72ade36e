#include "driver/identify.h"

#include <array>
#include <string>
#include <tuple>

#include "codec/aviation/recognition.h"
#include "driver/source/unpacking.h"

namespace metcodes::driver {
namespace {

Bytes header_of(const GDALOpenInfo& info) { return {info.pabyHeader, static_cast<std::size_t>(info.nHeaderBytes)}; }

// The file that GDAL has opened. TryToIngest would change what the drivers after this one see.
class OpenedFile final : public ByteSource {
 public:
  explicit OpenedFile(const GDALOpenInfo& info) : file_(info.fpL) {}
  OpenedFile(const OpenedFile&) = delete;
  OpenedFile& operator=(const OpenedFile&) = delete;
  ~OpenedFile() override { VSIRewindL(file_); }

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override {
    return VSIFSeekL(file_, offset, SEEK_SET) == 0 ? VSIFReadL(out.data(), 1, out.size(), file_) : 0;
  }

 private:
  VSILFILE* file_;
};

struct Content {
  std::optional<Code> first;
  bool is_other_format = false, has_reports = false;
};

// Each of our drivers asks, and asks again when it opens the file, so the last answer is kept.
Content packed_content(const GDALOpenInfo& info) {
  thread_local std::tuple<std::string, std::string, std::int64_t, std::int64_t> last_file;
  thread_local Content last_content;
  VSIStatBufL status{};
  const bool is_known = !STARTS_WITH(info.pszFilename, "/vsistdin") && VSIStatL(info.pszFilename, &status) == 0;
  decltype(last_file) file{info.pszFilename, as_text(header_of(info)), status.st_size, status.st_mtime};
  if (!is_known || file != last_file) {
    OpenedFile opened(info);
    const std::vector<std::uint8_t> head = unpacked_head(info.pszFilename, opened, kHeadLength);
    last_content = {metcodes::first_code(head), is_other_format(head),
                    aviation::content_of(head) == aviation::Content::reports};
    last_file = std::move(file);
  }
  return last_content;
}

}  // namespace

bool is_packed(const GDALOpenInfo& info) { return info.fpL != nullptr && is_packed(header_of(info)); }

std::optional<Code> first_code(GDALOpenInfo& info) {
  constexpr int kUsualHeader = 1024;
  if (is_packed(info)) return packed_content(info).first;
  if (info.fpL == nullptr || is_other_format(header_of(info))) return std::nullopt;
  if (info.nHeaderBytes < kUsualHeader) return metcodes::first_code(header_of(info));
  if (const auto code = signature_at(header_of(info))) return code;
  std::array<std::uint8_t, kHeadLength> head;
  return metcodes::first_code(Bytes(head).first(OpenedFile(info).read_at(0, head)));
}

bool starts_with_reports(const GDALOpenInfo& info) {
  if (is_packed(info)) return packed_content(info).has_reports;
  if (info.fpL == nullptr || is_other_format(header_of(info))) return false;
  std::array<std::uint8_t, kHeadLength> head;
  return aviation::content_of(Bytes(head).first(OpenedFile(info).read_at(0, head))) == aviation::Content::reports;
}

bool is_named_as(const GDALOpenInfo& info, std::string_view extensions) {
  const CPLStringList list(CSLTokenizeString(std::string(extensions).c_str()));
  const auto has_one = [&](const std::string& name) { return list.FindString(CPLGetExtension(name.c_str())) >= 0; };
  if (!is_packed(info)) return info.fpL != nullptr && has_one(info.pszFilename) && !is_other_format(header_of(info));
  return (has_one(info.pszFilename) || has_one(CPLGetBasename(info.pszFilename))) &&
         !packed_content(info).is_other_format;
}

}  // namespace metcodes::driver
