#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "codec/grib2/bitmap.h"
#include "codec/grib2/grid.h"
#include "codec/grib2/packing.h"

namespace metcodes::grib2 {

/// Part of a raster that has north up and west left.
struct Window {
  int column = 0, row = 0, width = 0, height = 0;
};

/// Reads windows of one field's raster. One thread uses it at a time; all that it is given must outlive it.
class FieldReader {
 public:
  /// Reads the bit-map and, unless the packing gives random access, the data. inspect_packing must accept the field.
  FieldReader(ByteSource& source, const Field& field, const Layout& layout);

  /// Does the work that comes before any value is known. It leaves the source alone, so it may run beside other
  /// fields' readers. After it has thrown, the reader is of no use.
  void decode(unsigned threads);

  /// Decodes what `window` needs, in a packing that can decode part of a field; `decode` comes first. It also leaves
  /// the source alone. `read` does this too, but a window that is read in pieces is better decoded at once.
  void prepare(const Window& window);

  /// Writes `window` to `out`, whose rows are `row_stride` values apart. Value is float, double or, for code
  /// figures, std::uint8_t. A missing value is NaN or kMissingFigure. `decode` comes first.
  template <typename Value>
  void read(const Window& window, Value* out, std::ptrdiff_t row_stride);

 private:
  template <typename Value>
  class Lines;

  const Field& field_;
  const Layout& layout_;
  std::optional<Bitmap> bitmap_;
  PagedBytes data_;
  std::unique_ptr<Unpacker> unpacker_;
};

}  // namespace metcodes::grib2
