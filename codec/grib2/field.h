#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "codec/grib2/section.h"
#include "codec/io/byte_source.h"

namespace metcodes::grib2 {

/// Bytes that stay in the file until values are asked for.
struct Extent {
  std::uint64_t offset = 0, length = 0;
};

/// One field: the sections in force at a data section.
struct Field {
  int part = 1;  ///< from 1 within the message
  int discipline = 0;
  Section identification;        ///< section 1
  Section grid;                  ///< section 3
  Section product;               ///< section 4
  Section representation;        ///< section 5
  int bitmap_indicator = 0;      ///< code table 6.0
  std::optional<Extent> bitmap;  ///< its own, or the one that it reuses
  Extent data;

  int centre() const { return identification.u16(6); }
  int subcentre() const { return identification.u16(8); }
  std::uint32_t points() const { return grid.u32(7); }
  std::uint32_t packed_values() const { return representation.u32(6); }
  int grid_template() const { return grid.u16(13); }
  int product_template() const { return product.u16(8); }
  int packing_template() const { return representation.u16(10); }
};

inline constexpr int kNoBitmap = 255, kPreviousBitmap = 254;

/// The fields of the message at `message`, which lies within the source. Reads no bit-map and no data.
/// Throws if the sections are out of order, or too short for the accessors of Field.
std::vector<Field> read_fields(ByteSource& source, Extent message);

/// Fills `out`, or throws.
void read_exactly(ByteSource& source, std::uint64_t offset, std::span<std::uint8_t> out);

}  // namespace metcodes::grib2
