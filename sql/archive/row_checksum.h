// The checksum of a message's rows, by which `check` finds a lost or changed value without decoding anything.
//
// It is the sum of a number for each row, which comes from the sum of a number for each value that is not NULL. So it
// depends on neither the order of rows nor the names and number of columns. `fid`, `message_id` and `raster` are left
// out. Archives hold these sums, so they must never change.
#pragma once

#include <bit>

#include "codec/io/message_hash.h"
#include "sql/archive/value.h"

namespace metcodes::sql {

/// The finalizer of SplitMix64.
inline std::uint64_t scramble(std::uint64_t bits) {
  bits += 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return bits ^ bits >> 31;
}

inline std::uint64_t checksum_of(const Value& value) {
  switch (value.kind) {
    case Value::Kind::null:
      return 0;
    case Value::Kind::integer:
    case Value::Kind::time:
      return scramble(value.integer);
    case Value::Kind::real:
      return scramble(std::bit_cast<std::uint64_t>(value.real + 0.0));  // SQLite drops the sign of a zero
    default:
      return hash_message(Code::bufr, as_bytes(value.bytes)).low;
  }
}

struct RowSum {
  std::int64_t rows = 0;
  std::uint64_t checksum = 0;

  /// `values` is the sum of checksum_of over the row.
  void add_row(std::uint64_t values) {
    ++rows;
    checksum += scramble(values);
  }
  void add(const RowSum& other) {
    rows += other.rows;
    checksum += other.checksum;
  }
  bool operator==(const RowSum&) const = default;
};

}  // namespace metcodes::sql
