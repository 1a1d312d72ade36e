#include "driver/source/unpacking.h"

#include <cpl_conv.h>

#include <array>
#include <functional>
#include <optional>
#include <utility>

#include "codec/error.h"
#include "codec/io/decompressor.h"
#include "codec/io/read_window.h"
#include "driver/guard.h"
#include "driver/settings.h"
#include "driver/source/quietly.h"
#include "driver/source/spool.h"
#include "driver/source/vsi_file.h"
#include "driver/source/zip_products.h"

namespace metcodes::driver {
namespace {

constexpr std::size_t kStep = 16 << 10;

bool is_zip(Bytes head) { return as_text(head).starts_with("PK\3\4"); }

// Passes on what a source holds, in order: decompressed or, if it is not compressed, as it is.
class Unpacking {
 public:
  using Sink = std::function<bool(Bytes)>;  // false once it has enough

  Unpacking(ByteSource& source, Sink sink, std::uint64_t reach)
      : window_(source, kStep), sink_(std::move(sink)), reach_(reach) {}

  /// Throws InputError for data that is damaged or cut short.
  void run() {
    const Compression compression = compression_of(unread(kMagicLength));
    if (compression == Compression::none) return copy();
    // Compressed files may be joined, with zeros between them.
    while (decompress(*Decompressor::make(compression))) {
      sound_ = made_;
      while (as_text(unread(1)) == std::string_view("\0", 1)) ++position_;
      if (unread(1).empty()) return;
      if (compression_of(unread(kMagicLength)) != compression)
        throw InputError("other bytes follow its compressed data");
    }
  }

  /// How many of the bytes passed on have no known damage.
  std::uint64_t sound() const { return sound_; }

 private:
  Bytes unread(std::size_t count) {
    window_.release_before(position_);
    return position_ < reach_ ? window_.view(position_, count) : Bytes();
  }

  void copy() {
    for (Bytes bytes = unread(kStep); !bytes.empty() && sink_(bytes); bytes = unread(kStep)) position_ += bytes.size();
  }

  // One stream; false if the sink has enough before its end.
  bool decompress(Decompressor& decompressor) {
    for (std::array<std::uint8_t, kStep> buffer;;) {
      Bytes in = unread(kStep);
      std::span<std::uint8_t> out = buffer;
      const std::size_t offered = in.size();
      const bool has_ended = decompressor.run(in, out);
      const Bytes made = Bytes(buffer).first(buffer.size() - out.size());
      position_ += offered - in.size();
      made_ += made.size();
      if (!sink_(made)) return false;
      if (has_ended) return true;
      if (offered == 0 && made.empty()) {
        sound_ = made_;
        throw InputError("its compressed data is cut short");
      }
    }
  }

  ReadWindow window_;
  Sink sink_;
  std::uint64_t reach_, position_ = 0, made_ = 0, sound_ = 0;
};

// A member of a ZIP file, whose damage GDAL reports but reads past.
class ZipMember final : public ByteSource {
 public:
  explicit ZipMember(const std::string& path) : file_(path) {
    if (VSIStatL(path.c_str(), &status_) != 0) fail("its ZIP directory is damaged");
  }

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override {
    const Quietly quietly;
    CPLErrorReset();
    const std::size_t count = file_.read_at(offset, out);
    if (CPLGetLastErrorType() == CE_Failure || (count < out.size() && std::cmp_less(offset + count, status_.st_size)))
      fail("its ZIP data is damaged");
    return count;
  }

 private:
  VsiFile file_;
  VSIStatBufL status_{};
};

std::array<std::uint8_t, kMagicLength> magic_of(ByteSource& file) {
  std::array<std::uint8_t, kMagicLength> magic{};
  file.read_at(0, magic);
  return magic;
}

}  // namespace

bool is_packed(Bytes head) { return is_zip(head) || compression_of(head) != Compression::none; }

std::vector<std::uint8_t> unpacked_head(const std::string& path, ByteSource& file, std::size_t count) {
  constexpr std::uint64_t kLongestBlock = 1 << 20;  // bzip2 gives nothing before it has read a whole one
  std::vector<std::uint8_t> head;
  const auto keep = [&](Bytes bytes) {
    bytes = bytes.first(std::min(bytes.size(), count - head.size()));
    head.insert(head.end(), bytes.begin(), bytes.end());
    return head.size() < count;
  };
  const Quietly quietly;
  try {
    if (!is_zip(magic_of(file))) {
      Unpacking(file, keep, kLongestBlock).run();
    } else if (const auto products = zip_products(path); !products.empty()) {
      VsiFile member(products.front());
      Unpacking(member, keep, kLongestBlock).run();
    }
  } catch (const std::runtime_error&) {
    return head;  // opening it says what is wrong
  }
  return head;
}

std::unique_ptr<ByteSource> unpacked(const std::string& path, ByteSource& file) {
  const auto magic = magic_of(file);
  if (!is_packed(magic)) return nullptr;
  std::optional<ZipMember> member;
  if (is_zip(magic)) {
    const std::vector<std::string> products = zip_products(path);
    if (products.empty()) fail("it is a ZIP file, but not of one product; open a member as /vsizip/", path, "/NAME");
    if (products.size() > 1)
      fail("it is a ZIP file of ", products.size(), " products; open each by a name such as ", products.front());
    member.emplace(products.front());
  }
  const std::uint64_t limit = configured_limits().unpacked_bytes;
  auto spool = std::make_unique<Spool>();
  const auto keep = [&](Bytes bytes) {
    if (spool->size() + bytes.size() > limit)
      fail("it unpacks to more than ", limit >> 20, " MB; raise the limit with METCODES_MAX_UNPACKED_MB");
    spool->append(bytes);
    return true;
  };
  Unpacking unpacking(member ? *member : file, keep, UINT64_MAX);
  try {
    unpacking.run();
  } catch (const InputError& error) {
    if (unpacking.sound() == 0) throw;
    spool->truncate(unpacking.sound());
    warn(path, concat(error.what(), "; only the first ", spool->size(), " bytes that it holds are read"));
  }
  return spool;
}

}  // namespace metcodes::driver
