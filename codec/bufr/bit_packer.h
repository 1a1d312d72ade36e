// Appends fields of any width to a growing run of bytes, most significant bit first.
#pragma once

#include <algorithm>
#include <vector>

#include "codec/io/bit_reader.h"

namespace metcodes {

class BitPacker {
 public:
  /// Where the next field goes. A loop works on a copy of its own, which stays in registers.
  class Cursor {
   public:
    /// `value` must fit `width`, which is 1 to 64.
    void put(std::uint64_t value, unsigned width) {
      if (width > kMostAtOnce) [[unlikely]] {
        put_narrow(value >> 32, width - 32);
        put_narrow(value & all_ones(32), 32);
      } else {
        put_narrow(value, width);
      }
    }

   private:
    friend BitPacker;
    static constexpr unsigned kMostAtOnce = 56;

    void put_narrow(std::uint64_t value, unsigned width) {
      pending_ = pending_ << width | value;
      count_ += width;
      std::uint64_t word = pending_ << (64 - count_);
      if (std::endian::native == std::endian::little) word = __builtin_bswap64(word);
      std::memcpy(out_, &word, sizeof word);
      out_ += count_ / 8;
      count_ %= 8;
    }

    std::uint8_t* out_ = nullptr;
    std::uint64_t pending_ = 0;  // its last `count_` bits are those of the byte at `out_`
    unsigned count_ = 0;
  };

  /// A cursor with room for `fields` more. Nothing counts until it is given to `close`.
  Cursor open(std::size_t fields) {
    if (const std::size_t needed = size_ / 8 + 8 * (fields + 2); needed > bytes_.size())
      bytes_.resize(std::max(needed, 2 * bytes_.size()));
    Cursor cursor;
    cursor.out_ = bytes_.data() + size_ / 8;
    cursor.count_ = size_ % 8;
    cursor.pending_ = *cursor.out_ >> (8 - cursor.count_);
    return cursor;
  }
  void close(Cursor cursor) { size_ = 8 * static_cast<std::uint64_t>(cursor.out_ - bytes_.data()) + cursor.count_; }

  void put(std::uint64_t value, unsigned width) {
    Cursor cursor = open(1);
    cursor.put(value, width);
    close(cursor);
  }
  void put(Bytes bytes) {
    Cursor cursor = open(bytes.size() / 8 + 1);
    for (; bytes.size() >= 8; bytes = bytes.subspan(7)) cursor.put(load_big_endian(bytes.data()) >> 8, 56);
    if (!bytes.empty()) cursor.put(big_endian(bytes, 0, bytes.size()), 8 * bytes.size());
    close(cursor);
  }

  /// In bits.
  std::uint64_t size() const { return size_; }
  void truncate(std::uint64_t size) { size_ = size; }

  /// Fills the last byte with zeros. The result lasts until the next change.
  Bytes padded() {
    if (size_ % 8 != 0) put(0, 8 - size_ % 8);
    return Bytes(bytes_).first(size_ / 8);
  }

 private:
  std::vector<std::uint8_t> bytes_;
  std::uint64_t size_ = 0;
};

}  // namespace metcodes
