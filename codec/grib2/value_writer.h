// Sections 5 to 7 from a field's values.
#pragma once

#include <functional>
#include <span>

#include "codec/grib2/section.h"

namespace metcodes::grib2 {

/// A field's values in storage order. They are gone through several times, and need never be in memory at once.
class FieldValues {
 public:
  /// May change the values. Returns whether to go on.
  using Visitor = std::function<bool(std::span<double>)>;
  enum class Type { integer, float32, float64 };

  virtual ~FieldValues() = default;

  /// Gives all values, some rows at a time, with NaN for a missing one.
  virtual void visit(const Visitor& visitor) = 0;

  int width = 0, height = 0;
  Type type = Type::float64;
};

struct PackingRequest {
  std::string packing;  ///< SIMPLE, COMPLEX, JPEG2000, PNG, CCSDS or IEEE; empty for SIMPLE, or IEEE if it takes that
  std::optional<int> bits, decimals;  ///< at most one; with neither, nothing is lost that the values' type holds
};

using ByteSink = std::function<void(Bytes)>;

struct PackedValues {
  Section representation;            ///< section 5
  std::vector<std::uint8_t> bitmap;  ///< empty if every point has a value
  std::uint64_t data_size = 0;
  /// Gives the data in order. It may go through the values again, which must still be there.
  std::function<void(const ByteSink&)> write_data;
  std::vector<std::string> warnings;
};

/// Throws DecodeError if the packing can't hold the values as exactly as is asked. Its text names the request's
/// members in capitals, as the driver's options are.
PackedValues pack_values(FieldValues& values, const PackingRequest& request);

}  // namespace metcodes::grib2
