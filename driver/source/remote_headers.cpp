#include "driver/source/remote_headers.h"

#include <array>
#include <charconv>
#include <optional>
#include <set>

#include "codec/error.h"
#include "driver/source/quietly.h"
#include "driver/source/range_requests.h"

namespace metcodes::driver {
namespace {

// The scanner reads 8 KiB from the end of the message before, which a transfer heading may follow.
constexpr std::uint64_t kBefore = 256, kAfter = (8 << 10) + 256;

// The offsets in lines such as "12:40960:d=2024031012:TMP:500 mb:anl:".
std::set<std::uint64_t> read_index(const std::string& path, std::uint64_t file_size) {
  constexpr std::size_t kLongestIndex = 2 << 20, kMostMessages = 10'000;
  VSIStatBufL status;
  if (VSIStatL(path.c_str(), &status) != 0) return {};
  std::vector<std::uint8_t> bytes(std::min<std::uint64_t>(status.st_size, kLongestIndex));
  bytes.resize(VsiFile(path).read_at(0, bytes));
  const std::string_view text = as_text(bytes);
  std::set<std::uint64_t> offsets;
  for (std::size_t colon = text.find(':'); colon != std::string_view::npos && offsets.size() < kMostMessages;
       colon = text.find(':', text.find('\n', colon))) {
    std::uint64_t offset = 0;
    if (std::from_chars(text.begin() + colon + 1, text.end(), offset).ec == std::errc() && offset < file_size)
      offsets.insert(offset);
  }
  return offsets;
}

class RemoteHeaders final : public ByteSource {
 public:
  RemoteHeaders(VsiFile& file, std::uint64_t size) : file_(file), size_(size) {}

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override {
    if (offset >= size_) return 0;
    const std::size_t count = std::min<std::uint64_t>(out.size(), size_ - offset);
    return read_fetched(offset, out.first(count)) ? count : file_.read_at(offset, out);
  }

  void fetch(RangeRequests requests, const std::set<std::uint64_t>& messages) {
    constexpr std::uint64_t kSection0 = 16;
    constexpr int kRounds = 4;
    std::set<std::uint64_t> wanted = messages, sections;
    wanted.insert(size_);
    for (const std::uint64_t message : messages) sections.insert(message + kSection0);
    // A bit-map or a field's data may lie between a message's start and its further sections.
    for (int round = 0; round < kRounds && !wanted.empty(); ++round) {
      Pieces pieces = around(wanted);
      requests.fill(pieces);
      for (auto& [offset, bytes] : pieces)
        if (bytes.size() > pieces_[offset].size()) pieces_[offset] = std::move(bytes);
      wanted.clear();
      for (const std::uint64_t section : sections)
        if (const auto next = first_not_fetched(section)) wanted.insert(*next);
      sections = wanted;
    }
  }

 private:
  Pieces around(const std::set<std::uint64_t>& offsets) const {
    Pieces pieces;
    for (const std::uint64_t offset : offsets) {
      std::uint64_t start = offset - std::min(offset, kBefore);
      if (!pieces.empty() && start <= pieces.rbegin()->first + pieces.rbegin()->second.size() + kBefore)
        start = pieces.rbegin()->first;
      pieces[start].resize(std::min(offset + kAfter, size_) - start);
    }
    return pieces;
  }

  bool read_fetched(std::uint64_t offset, std::span<std::uint8_t> out) const {
    // Pieces of different rounds may overlap, and the first may be the whole file.
    const auto holds = [&](const Pieces::value_type& piece) {
      if (offset < piece.first || offset + out.size() > piece.first + piece.second.size()) return false;
      MemorySource(piece.second).read_at(offset - piece.first, out);
      return true;
    };
    auto piece = pieces_.upper_bound(offset);
    for (int tries = 0; tries < 2 && piece != pieces_.begin(); ++tries)
      if (holds(*--piece)) return true;
    return !pieces_.empty() && holds(*pieces_.begin());
  }

  // Follows a message's sections from the one at `offset`; empty if they end first.
  std::optional<std::uint64_t> first_not_fetched(std::uint64_t offset) const {
    for (std::array<std::uint8_t, 5> head{}; offset + head.size() <= size_; offset += big_endian(head, 0, 4)) {
      if (!read_fetched(offset, head)) return offset;
      if (big_endian(head, 0, 4) < head.size() || head[4] < 1 || head[4] > 7 || as_text(head).starts_with("7777"))
        break;
    }
    return std::nullopt;
  }

  VsiFile& file_;
  std::uint64_t size_;
  Pieces pieces_;
};

}  // namespace

std::unique_ptr<ByteSource> with_remote_headers(const std::string& path, VsiFile& file) {
  // After a query, ".idx" would not be part of the file's name.
  if (VSIIsLocal(path.c_str()) || path.find('?') != std::string::npos) return nullptr;
  const Quietly quietly;
  try {
    VSIStatBufL status;
    if (VSIStatL((path + ".idx").c_str(), &status) != 0 || VSIStatL(path.c_str(), &status) != 0) return nullptr;
    const std::set<std::uint64_t> messages = read_index(path + ".idx", status.st_size);
    if (messages.size() < 2) return nullptr;
    auto source = std::make_unique<RemoteHeaders>(file, status.st_size);
    source->fetch(RangeRequests(path, file, status.st_size), messages);
    return source;
  } catch (const DecodeError&) {
    return nullptr;  // the index can't be read
  }
}

}  // namespace metcodes::driver
