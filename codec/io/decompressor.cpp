#include "codec/io/decompressor.h"

#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>

#include <new>

namespace metcodes {
namespace {

// The three libraries' streams have the same members, of different types.
template <typename Stream, typename Step>
auto step_stream(Stream& stream, Bytes& in, std::span<std::uint8_t>& out, Step step) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<std::uint8_t*>(in.data()));
  stream.avail_in = in.size();
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
  stream.avail_out = out.size();
  const auto result = step();
  in = in.last(stream.avail_in);
  out = out.last(stream.avail_out);
  return result;
}

class Gzip final : public Decompressor {
 public:
  Gzip() {
    constexpr int kGzipWrapper = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kGzipWrapper) != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() override { inflateEnd(&stream_); }

  bool run(Bytes& in, std::span<std::uint8_t>& out) override {
    const int result = step_stream(stream_, in, out, [&] { return inflate(&stream_, Z_NO_FLUSH); });
    if (result == Z_MEM_ERROR) throw std::bad_alloc();
    if (result != Z_OK && result != Z_STREAM_END && result != Z_BUF_ERROR) throw InputError("its gzip data is damaged");
    return result == Z_STREAM_END;
  }

 private:
  z_stream stream_{};
};

class Bzip2 final : public Decompressor {
 public:
  Bzip2() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }

  bool run(Bytes& in, std::span<std::uint8_t>& out) override {
    const int result = step_stream(stream_, in, out, [&] { return BZ2_bzDecompress(&stream_); });
    if (result == BZ_MEM_ERROR) throw std::bad_alloc();
    if (result != BZ_OK && result != BZ_STREAM_END) throw InputError("its bzip2 data is damaged");
    return result == BZ_STREAM_END;
  }

 private:
  bz_stream stream_{};
};

class Xz final : public Decompressor {
 public:
  Xz() {
    constexpr std::uint64_t kMostMemory = 512 << 20;  // xz -9 needs 65 MiB
    if (lzma_stream_decoder(&stream_, kMostMemory, 0) != LZMA_OK) throw std::bad_alloc();
  }
  ~Xz() override { lzma_end(&stream_); }

  bool run(Bytes& in, std::span<std::uint8_t>& out) override {
    const lzma_ret result = step_stream(stream_, in, out, [&] { return lzma_code(&stream_, LZMA_RUN); });
    if (result == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (result == LZMA_MEMLIMIT_ERROR) throw InputError("its xz data needs over 512 MiB; pipe it through xz -dc");
    if (result != LZMA_OK && result != LZMA_STREAM_END && result != LZMA_BUF_ERROR)
      throw InputError("its xz data is damaged");
    return result == LZMA_STREAM_END;
  }

 private:
  lzma_stream stream_ = LZMA_STREAM_INIT;
};

}  // namespace

Compression compression_of(Bytes head) {
  const std::string_view text = as_text(head);
  if (text.starts_with("\x1f\x8b\x08")) return Compression::gzip;
  if (text.starts_with("BZh")) return Compression::bzip2;
  if (text.starts_with("\3757zXZ")) return Compression::xz;
  return Compression::none;
}

std::unique_ptr<Decompressor> Decompressor::make(Compression compression) {
  switch (compression) {
    case Compression::gzip:
      return std::make_unique<Gzip>();
    case Compression::bzip2:
      return std::make_unique<Bzip2>();
    case Compression::xz:
      return std::make_unique<Xz>();
    case Compression::none:
      break;
  }
  return nullptr;
}

}  // namespace metcodes
