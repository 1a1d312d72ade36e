// PostgreSQL's binary forms of values, as parameters, results and COPY have them.
#pragma once

#include <cstring>
#include <string>

#include "sql/archive/value.h"

namespace metcodes::sql::postgres {

/// Its times count microseconds from the year 2000.
inline constexpr Time kEpoch = 10957 * kDay;

/// PostGIS's extended well-known binary marks a type that an SRID follows.
inline constexpr std::uint32_t kHasSrid = 0x20000000;
inline constexpr std::size_t kWkbHeader = 5, kSridSize = 4;

/// Bytes that grow at their end. Unlike a string, it costs one comparison to add a number.
class Buffer {
 public:
  template <std::integral Number>
  void put(Number number) {
    char* out = grow(sizeof number);
    for (std::size_t i = 0; i < sizeof number; ++i) out[i] = static_cast<char>(number >> 8 * (sizeof number - 1 - i));
  }
  void put(std::string_view bytes) {
    if (!bytes.empty()) std::memcpy(grow(bytes.size()), bytes.data(), bytes.size());
  }

  /// A value with its length before it. An integer takes 4 bytes if `narrow`, else 8.
  void put_field(const Value& value, bool narrow) {
    if (value.kind == Value::Kind::null)
      put(std::int32_t{-1});
    else
      put_present(value, narrow);
  }

  std::string_view bytes() const { return {bytes_.data(), size_}; }
  std::size_t size() const { return size_; }
  void clear() { size_ = 0; }

 private:
  void put_present(const Value& value, bool narrow);
  char* grow(std::size_t count) {
    if (bytes_.size() - size_ < count) bytes_.resize(size_ + count + size_ / 2 + 1024);
    size_ += count;
    return bytes_.data() + size_ - count;
  }

  std::string bytes_;
  std::size_t size_ = 0;
};

}  // namespace metcodes::sql::postgres
