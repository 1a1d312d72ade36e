#include "sql/load/input/decompression.h"

#include <utility>

#include "codec/error.h"
#include "codec/io/decompressor.h"
#include "sql/load/input/libarchive_reader.h"

namespace metcodes::sql {
namespace {

Fault cut_short() { return {"its compressed data is cut short", Fault::Kind::cut}; }

// The drivers' decompressors. Unlike libarchive's, they check gzip's checksum and tell where each joined stream ends.
class CodecStream final : public InputStream {
 public:
  CodecStream(InputStream& packed, Compression compression) : packed_(packed), compression_(compression) {}

 private:
  void produce(std::span<std::uint8_t>& room) override {
    const std::size_t size = room.size();
    while (room.size() == size && !fault() && (decompressor_ || start_next_stream())) {
      Bytes in = packed_.peek(1);
      const std::size_t offered = in.size();
      try {
        if (decompressor_->run(in, room)) {
          decompressor_.reset();
          verified_ = produced() + size - room.size();
        } else if (offered == 0 && room.size() == size) {
          end_with(cut_short());
        }
      } catch (const InputError& error) {
        end_with({error.what(), Fault::Kind::damaged, verified_});
      }
      packed_.skip(offered - in.size());
    }
  }

  // Compressed files may be joined, with zeros between them.
  bool start_next_stream() {
    if (!packed_.skip_zeros()) return false;
    if (compression_of(packed_.peek(kMagicLength)) == compression_)
      decompressor_ = Decompressor::make(compression_);
    else
      end_with({"other bytes follow its compressed data"});
    return decompressor_ != nullptr;
  }

  InputStream& packed_;
  Compression compression_;
  std::unique_ptr<Decompressor> decompressor_;
  std::uint64_t verified_ = 0;
};

class LibarchiveStream final : public InputStream {
 public:
  LibarchiveStream(InputStream& packed, LibarchiveReader::Format format, const char* name)
      : packed_(packed), reader_(packed, format), name_(name), has_entry_(reader_.next_entry().has_value()) {}

 private:
  void produce(std::span<std::uint8_t>& room) override {
    const std::size_t size = room.size();
    if (has_entry_ ? !reader_.read(room) : !reader_.error().empty()) {
      if (reader_.is_starved()) return end_with(cut_short());
      return end_with({concat("its ", name_, " data can't be read (", reader_.error(), ")"), Fault::Kind::damaged});
    }
    if (room.size() != size) return;
    reader_.release_used();
    if (packed_.skip_zeros()) end_with({"other bytes follow its compressed data"});
  }

  InputStream& packed_;
  LibarchiveReader reader_;
  const char* name_;
  bool has_entry_;
};

// A frame, or a skippable frame as pzstd writes first.
bool is_zstd(std::string_view head) {
  return head.starts_with("\x28\xb5\x2f\xfd") ||
         (head.size() > 3 && (head[0] & 0xf0) == 0x50 && head.substr(1).starts_with("\x2a\x4d\x18"));
}

}  // namespace

std::unique_ptr<InputStream> decompressed(InputStream& packed) {
  using Format = LibarchiveReader::Format;
  const Bytes head = packed.peek(kMagicLength);
  if (const Compression compression = compression_of(head); compression != Compression::none)
    return std::make_unique<CodecStream>(packed, compression);
  const std::string_view text = as_text(head);
  if (is_zstd(text)) return std::make_unique<LibarchiveStream>(packed, Format::zstd, "zstd");
  if (text.starts_with("\x04\x22\x4d\x18")) return std::make_unique<LibarchiveStream>(packed, Format::lz4, "lz4");
  if (text.starts_with("\x1f\x9d")) return std::make_unique<LibarchiveStream>(packed, Format::compress, "compress");
  return nullptr;
}

}  // namespace metcodes::sql
