// Sections 5 and 7: from packed data to values.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "codec/grib2/field.h"
#include "codec/grib2/paged_bytes.h"

namespace metcodes::grib2 {

/// What stands for a missing value among code figures. Among floating-point values it is NaN.
inline constexpr std::uint8_t kMissingFigure = 255;

/// A rectangle of the packed values, taken as lines of `line_length`.
struct StoredArea {
  std::int64_t line_length = 0;
  std::int64_t first_line = 0, lines = 0, first_cell = 0, cells = 0;
};

/// A field's packed values in storage order, without those that a bit-map leaves out.
/// `first + out.size()` must not pass their count.
class Unpacker {
 public:
  virtual ~Unpacker() = default;

  /// Says where the next reads will be; with no area, anywhere. Reads must follow a call, and keep to it.
  /// A packing that can decode part of a field does its work here, and may throw.
  virtual void prepare(const std::optional<StoredArea>& /*area*/) {}

  virtual void read(std::uint64_t first, std::span<double> out) = 0;
  virtual void read(std::uint64_t first, std::span<float> out);

  /// Throws for a value that is not a whole number from 0 to 255, as nearly as the packing can say.
  virtual void read(std::uint64_t first, std::span<std::uint8_t> out);

 protected:
  /// The difference between neighbouring values that the packing can hold; 0 if it has no such step.
  virtual double step() const { return 0; }
};

/// What section 5 says of the values before any is decoded.
struct PackingInfo {
  std::string_view name;
  bool needs_double = false;      ///< whether a 32-bit float would lose some of what is packed
  bool may_be_figures = true;     ///< false if the values can't all be code figures
  bool is_random_access = false;  ///< false if the whole field is decoded before any value is read
  std::uint64_t memory = 0;       ///< about how many bytes its Unpacker holds
  std::string doubt;              ///< why the values may not be those that were meant
};

/// Throws if the packing is unknown or its header is impossible.
PackingInfo inspect_packing(const Field& field);

/// `data` is the field's data section. Throws if it does not fit the header.
std::unique_ptr<Unpacker> make_unpacker(const Field& field, PagedBytes data, unsigned threads);

}  // namespace metcodes::grib2
