#include "codec/grib2/field_reader.h"

#include <limits>
#include <tuple>

#include "codec/grib2/packing/kernels.h"

namespace metcodes::grib2 {
namespace {

// Long lines are read in pieces, which keeps the scratch space small and in the processor's cache.
constexpr std::int64_t kPiece = 8192;

template <typename Value>
constexpr Value kMissing = std::is_integral_v<Value> ? Value{kMissingFigure} : std::numeric_limits<Value>::quiet_NaN();

}  // namespace

/// Reads parts of the stored lines: the rows or, in a field that is scanned by column, the columns.
template <typename Value>
class FieldReader::Lines {
 public:
  explicit Lines(FieldReader& reader)
      : reader_(reader),
        layout_(reader.layout_),
        length_(layout_.scanning.by_column() ? layout_.height : layout_.width) {}

  /// Fills `out` with the cells from `start` on, counted from the west or the north, of the `line`th line of the scan.
  void read(std::int64_t line, std::int64_t start, std::span<Value> out) {
    const ScanningMode scanning = layout_.scanning;
    const bool scan_is_reversed = scanning.by_column() ? scanning.northward() : scanning.westward();
    if (!layout_.stored_rows.empty()) line = layout_.stored_rows[line];
    const bool turns_back = scanning.alternating() && line % 2 == 1;
    const auto count = static_cast<std::int64_t>(out.size());
    if (!layout_.reduced.empty()) {
      read_reduced(layout_.reduced[line], scan_is_reversed ? length_ - 1 - start : start, scan_is_reversed ? -1 : 1,
                   turns_back, out);
    } else if (scan_is_reversed == turns_back) {
      read_points(line * length_ + start, out);
    } else {
      const std::span stored = scratch(stored_, out.size());
      read_points((line + 1) * length_ - start - count, stored);
      copy_reversed(stored.data(), out);
    }
  }

 private:
  static std::span<Value> scratch(std::vector<Value>& space, std::size_t size) {
    if (space.size() < size) space.resize(size);
    return std::span(space).first(size);
  }

  void read_points(std::uint64_t first, std::span<Value> out) {
    const std::optional<Bitmap>& bitmap = reader_.bitmap_;
    if (!bitmap) return reader_.unpacker_->read(first, out);
    const std::uint64_t before = bitmap->present_before(first);
    const std::size_t count = bitmap->present_before(first + out.size()) - before;
    if (count == out.size()) return reader_.unpacker_->read(before, out);
    const std::span present = scratch(present_, count);
    reader_.unpacker_->read(before, present);
    bitmap->expand(first, present.data(), kMissing<Value>, out);
  }

  // Each cell takes the nearest stored point. `cell` counts along the scan, and moves by `direction`.
  void read_reduced(const ReducedLine& line, std::int64_t cell, int direction, bool turns_back, std::span<Value> out) {
    const std::int64_t count = line.count;
    if (count == 0) return std::fill(out.begin(), out.end(), kMissing<Value>);
    std::int64_t loaded = -1;
    std::span<Value> stored;
    for (Value& value : out) {
      const auto nearest =
          static_cast<std::int64_t>(std::floor((static_cast<double>(cell) - line.origin) / line.step + 0.5));
      std::int64_t point =
          line.wraps ? (nearest % count + count) % count : std::clamp<std::int64_t>(nearest, 0, count - 1);
      if (turns_back) point = count - 1 - point;
      if (const std::int64_t piece = point / kPiece * kPiece; piece != loaded) {
        stored = scratch(stored_, std::min(kPiece, count - piece));
        read_points(line.start + piece, stored);
        loaded = piece;
      }
      value = stored[point - loaded];
      cell += direction;
    }
  }

  FieldReader& reader_;
  const Layout& layout_;
  std::int64_t length_;
  std::vector<Value> stored_, present_;
};

FieldReader::FieldReader(ByteSource& source, const Field& field, const Layout& layout)
    : field_(field), layout_(layout), data_(source, field.data) {
  if (field.bitmap) bitmap_.emplace(source, *field.bitmap, field.points());
  const std::uint64_t present = bitmap_ ? bitmap_->present_before(field.points()) : field.points();
  if (present != field.packed_values())
    fail("it packs ", field.packed_values(), " values, but its ", bitmap_ ? "bit-map" : "grid", " has ", present);
  if (!inspect_packing(field).is_random_access) data_.all();
}

void FieldReader::decode(unsigned threads) {
  if (!unpacker_) unpacker_ = make_unpacker(field_, std::move(data_), threads);
}

void FieldReader::prepare(const Window& window) {
  const ScanningMode scanning = layout_.scanning;
  if (bitmap_ || !layout_.reduced.empty() || !layout_.stored_rows.empty() || scanning.alternating())
    return unpacker_->prepare(std::nullopt);
  const std::int64_t width = layout_.width, height = layout_.height;
  std::int64_t column = (std::int64_t{window.column} + layout_.roll) % width, columns = window.width;
  if (column + columns > width) std::tie(column, columns) = std::pair(0, width);  // it is at both ends of the rows
  if (scanning.westward()) column = width - column - columns;
  const std::int64_t row = scanning.northward() ? height - window.row - window.height : window.row;
  unpacker_->prepare(scanning.by_column() ? StoredArea{height, column, columns, row, window.height}
                                          : StoredArea{width, row, window.height, column, columns});
}

template <typename Value>
void FieldReader::read(const Window& window, Value* out, std::ptrdiff_t row_stride) {
  prepare(window);
  const ScanningMode scanning = layout_.scanning;
  const std::int64_t width = layout_.width, height = layout_.height;
  Lines<Value> lines(*this);
  const auto unrolled = [&](std::int64_t x) { return (window.column + x + layout_.roll) % width; };
  if (scanning.by_column()) {
    std::vector<Value> piece(std::min<std::int64_t>(window.height, kPiece));
    for (std::int64_t x = 0; x < window.width; ++x) {
      for (std::int64_t y = 0; y < window.height; y += kPiece) {
        const std::int64_t count = std::min(kPiece, window.height - y);
        lines.read(scanning.westward() ? width - 1 - unrolled(x) : unrolled(x), window.row + y,
                   std::span(piece).first(count));
        for (std::int64_t i = 0; i < count; ++i) out[(y + i) * row_stride + x] = piece[i];
      }
    }
    return;
  }
  // In storage order, because a compressed or remote file is slow to read backwards.
  for (std::int64_t i = 0; i < window.height; ++i) {
    const std::int64_t y = scanning.northward() ? window.height - 1 - i : i;
    const std::int64_t line = scanning.northward() ? height - 1 - window.row - y : window.row + y;
    for (std::int64_t x = 0, count = 0; x < window.width; x += count) {
      count = std::min({kPiece, window.width - x, width - unrolled(x)});
      lines.read(line, unrolled(x), std::span(out + y * row_stride + x, count));
    }
  }
}

template void FieldReader::read(const Window&, std::uint8_t*, std::ptrdiff_t);
template void FieldReader::read(const Window&, float*, std::ptrdiff_t);
template void FieldReader::read(const Window&, double*, std::ptrdiff_t);

}  // namespace metcodes::grib2
