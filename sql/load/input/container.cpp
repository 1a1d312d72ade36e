#include "sql/load/input/container.h"

#include <algorithm>
#include <charconv>
#include <numeric>

#include "codec/error.h"

namespace metcodes::sql {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kTarBlock = 512;

class MemberStream final : public InputStream {
 public:
  MemberStream(LibarchiveReader& reader, const LibarchiveReader::Entry& entry)
      : reader_(reader), ends_at_checksum_(entry.is_stored && !entry.has_size) {
    if (entry.is_encrypted) end_with({"it is encrypted; unpack it with its password first"});
  }

 private:
  void produce(std::span<std::uint8_t>& room) override {
    if (reader_.read(room)) return;
    if (!reader_.is_starved())
      end_with({concat("it can't be unpacked (", reader_.error(), ")"), Fault::Kind::damaged});
    else if (ends_at_checksum_)
      end_with({"it is damaged or cut short", Fault::Kind::damaged});
    else
      end_with({"it is cut short", Fault::Kind::cut});
  }

  LibarchiveReader& reader_;
  bool ends_at_checksum_;  // so if it is damaged, it seems to have no end
};

std::optional<Member> next_member(LibarchiveReader& reader) {
  const auto entry = reader.next_entry();
  if (entry) return Member{*entry, reader.position(), std::make_unique<MemberStream>(reader, *entry)};
  reader.release_used();
  return std::nullopt;
}

class Tar final : public Container {
 public:
  explicit Tar(InputStream& stream) : reader_(stream, LibarchiveReader::Format::tar) {}

  bool is_tar() const override { return true; }

  std::optional<Member> next() override {
    if (auto member = next_member(reader_)) return member;
    // A whole file ends in blocks of zeros.
    if (reader_.error().empty() ? reader_.position() < reader_.header_position() + kTarBlock : reader_.is_starved())
      end_with({"the tar file is cut short", Fault::Kind::cut});
    else if (!reader_.error().empty())
      end_with({"a header of the tar file is damaged, so compressed members after it are not read"});
    return std::nullopt;
  }

 private:
  LibarchiveReader reader_;
};

// Members are found by their own headers. The directory at the end tells whether any was missed.
class Zip final : public Container {
 public:
  explicit Zip(InputStream& stream) : stream_(stream) {}

  bool is_tar() const override { return false; }

  // libarchive gives up at some damage, so a new reader goes on from the next header.
  std::optional<Member> next() override {
    for (;;) {
      if (reader_) {
        if (auto member = next_member(*reader_)) {
          ++found_;
          return member;
        }
        reader_.reset();
        if (stream_.position() == reader_start_) stream_.skip(1);
      }
      if (find_record() != kMemberHeader) break;
      reader_start_ = stream_.position();
      reader_.emplace(stream_, LibarchiveReader::Format::zip);
    }
    if (const auto listed = skip_directory(); !listed)
      end_with({"the ZIP file is cut short, or its directory is damaged", Fault::Kind::cut});
    else if (*listed > found_)
      end_with({concat("the ZIP file is damaged: only ", found_, " of its ", *listed, " members can be found")});
    return std::nullopt;
  }

 private:
  static constexpr std::string_view kMemberHeader = "PK\3\4", kDirectoryEntry = "PK\1\2", kEnd64 = "PK\6\6",
                                    kLocator64 = "PK\6\7", kEnd = "PK\5\6";
  static constexpr std::size_t kSignature = 4;

  std::string_view find_record() {
    for (std::string_view text; (text = as_text(stream_.peek(kSignature))).size() >= kSignature;) {
      for (const std::string_view signature : {kMemberHeader, kDirectoryEntry, kEnd64, kEnd})
        if (text.starts_with(signature)) return signature;
      stream_.skip(std::min(text.find('P', 1), text.size()));
    }
    return {};
  }

  // The number of members that it lists, if it is whole.
  std::optional<std::uint64_t> skip_directory() {
    constexpr std::size_t kEntrySize = 46, kEnd64Start = 12, kLocator64Size = 20, kEndSize = 22;
    for (std::uint64_t listed = 0;;) {
      const Bytes record = stream_.peek(kEntrySize);
      const auto is = [&](std::string_view signature, std::size_t size) {
        return record.size() >= size && as_text(record).starts_with(signature);
      };
      const auto length_at = [&](std::size_t at) { return record[at] + std::size_t{256} * record[at + 1]; };
      if (is(kDirectoryEntry, kEntrySize)) {
        ++listed;
        stream_.skip(kEntrySize + length_at(28) + length_at(30) + length_at(32));  // name, extra field and comment
      } else if (is(kEnd64, kEnd64Start)) {
        stream_.skip(kEnd64Start + length_at(4));
      } else if (is(kLocator64, kLocator64Size)) {
        stream_.skip(kLocator64Size);
      } else if (is(kEnd, kEndSize)) {
        stream_.skip(kEndSize + length_at(20));
        return listed;
      } else {
        return std::nullopt;
      }
    }
  }

  InputStream& stream_;
  std::optional<LibarchiveReader> reader_;
  std::uint64_t reader_start_ = 0, found_ = 0;
};

// The oldest tar files have no magic number, only the sum of the header's bytes, with blanks in the place of that sum.
bool is_tar_header(Bytes head) {
  constexpr std::size_t kSumAt = 148, kSumSize = 8, kMagicAt = 257;
  if (head.size() < kTarBlock) return false;
  const std::string_view magic = as_text(head).substr(kMagicAt, 8);
  if (magic == "ustar\00000"sv || magic == "ustar  \0"sv) return true;
  const auto sum = [](Bytes bytes) { return std::accumulate(bytes.begin(), bytes.end(), std::size_t{0}); };
  std::string_view digits = as_text(head).substr(kSumAt, kSumSize);
  digits.remove_prefix(std::min(digits.find_first_not_of(' '), digits.size()));
  std::size_t stated = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), stated, 8);
  return error == std::errc() && end - digits.begin() >= 4 &&
         stated == sum(head.first(kTarBlock)) - sum(head.subspan(kSumAt, kSumSize)) + kSumSize * ' ';
}

}  // namespace

std::unique_ptr<Container> Container::open(InputStream& stream) {
  const Bytes head = stream.peek(kTarBlock);
  for (const std::string_view start : {"PK\3\4"sv, "PK\5\6"sv, "PK\7\10PK"sv, "PK00PK"sv})
    if (as_text(head).starts_with(start)) return std::make_unique<Zip>(stream);
  return is_tar_header(head) ? std::make_unique<Tar>(stream) : nullptr;
}

std::string_view unsupported_container(Bytes head) {
  if (as_text(head).starts_with("7z\xbc\xaf\x27\x1c")) return "7z";
  return as_text(head).starts_with("Rar!\x1a\x07") ? "RAR" : "";
}

}  // namespace metcodes::sql
