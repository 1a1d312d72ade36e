#include "driver/vector/arrow.h"

#include <algorithm>
#include <array>
#include <memory>
#include <numeric>
#include <utility>

#include "codec/error.h"
#include "codec/observations/rows/cell_arrays.h"
#include "codec/spares.h"
#include "driver/vector/arrow_tree.h"

namespace metcodes::driver {
namespace {

// As GDAL writes times: with milliseconds only if there are any.
std::string_view time_text(Time time, std::array<char, kIsoTimeLength>& buffer) {
  constexpr std::string_view kWholeSecond = ".000Z";
  write_iso_time(time, buffer.data());
  const std::string_view text(buffer.data(), buffer.size());
  if (!text.ends_with(kWholeSecond)) return text;
  const std::size_t end = text.size() - kWholeSecond.size();
  buffer.at(end) = 'Z';
  return text.substr(0, end + 1);
}

struct Block {
  std::unique_ptr<char[]> bytes;
  std::size_t size = 0;
};

class Arrays : public Tree<ArrowArray> {
 public:
  Arrays(const ArrowColumns& columns, std::shared_ptr<const Batch> batch, std::size_t first, std::size_t count,
         std::shared_ptr<Block> block)
      : block_(std::move(block)),
        batch_(std::move(batch)),
        first_(first),
        count_(count),
        buffers_(columns.fields.size() + 3) {
    children.reserve(buffers_.size());
    // One block for all but the texts.
    std::size_t each = sizeof(GIntBig) + sizeof(std::int32_t) + kPointWkbSize;
    for (const Field& field : columns.fields)
      each += field.type == ColumnType::integer || field.type == ColumnType::text      ? 4
              : field.type == ColumnType::real || field.type == ColumnType::identifier ? 0
                                                                                       : 8;
    room_ = count * each + buffers_.size() * (count / 8 + 3 * kAlignment);
    if (block_->size < room_) *block_ = {std::make_unique_for_overwrite<char[]>(room_), room_};
    next_ = block_->bytes.get();
  }

  const void** no_buffers() { return buffers_.back().data(); }

  void add_fids(GIntBig first, std::span<const GIntBig> chosen) {
    auto* const values = allocate<GIntBig>(count_);
    if (chosen.empty()) std::iota(values, values + count_, first);
    std::ranges::copy(chosen, values);
    add_child(2).buffers[1] = values;
  }

  void add_field(const Field& field, bool times_as_text) {
    const std::span<const Cell> cells = batch_->column(field.column).subspan(first_, count_);
    ArrowArray& child =
        add_child(field.type == ColumnType::text || (field.type == ColumnType::time && times_as_text) ? 3 : 2);
    auto* const present = allocate<std::uint8_t>(count_ / 8 + 1);
    const std::size_t nulls = mark_present(cells, present);
    set_nulls(child, nulls, present);
    if (nulls == count_ && field.type != ColumnType::real) {
      child.buffers[1] = child.buffers[2] = zeros();
      return;
    }
    switch (field.type) {
      case ColumnType::integer:
        child.buffers[1] = integers<std::int32_t>(cells);
        break;
      case ColumnType::big_integer:
        child.buffers[1] = integers<std::int64_t>(cells);
        break;
      case ColumnType::time:
        if (times_as_text) return add_time_texts(child, cells);
        child.buffers[1] = times(cells);
        break;
      case ColumnType::text:
        add_bytes(child, [&](std::size_t row) {
          return cells[row].is_null() ? std::string_view() : batch_->text(cells[row]);
        });
        break;
      default:
        child.buffers[1] = cells.data();
    }
  }

  void add_geometry() {
    ArrowArray& child = add_child(3);
    const std::span<const Point> points = batch_->points().subspan(first_, count_);
    if (batch_->has_outlines())
      add_shapes(child, points);
    else if (add_points(child, points) == count_)
      return;
    auto* const present = allocate<std::uint8_t>(count_ / 8 + 1);
    std::fill_n(present, count_ / 8 + 1, 0);
    std::size_t nulls = 0;
    for (std::size_t row = 0; row < count_; ++row) {
      const bool exists = has_geometry(*batch_, first_ + row);
      present[row / 8] |= (exists ? 1U : 0U) << row % 8;
      nulls += exists ? 0 : 1;
    }
    set_nulls(child, nulls, present);
  }

 private:
  static constexpr std::size_t kAlignment = 64;

  void add_shapes(ArrowArray& child, std::span<const Point> points) {
    std::array<char, kPointWkbSize> wkb{};
    add_bytes(child, [&](std::size_t row) -> std::string_view {
      if (const Outline* const outline = batch_->outline(first_ + row)) return outline->wkb;
      write_point_wkb(points[row], wkb.data());
      return {wkb.data(), points[row].exists() ? wkb.size() : 0};
    });
  }

  void add_block(std::size_t bytes) {
    room_ = bytes + kAlignment;
    next_ = memory_.emplace_back(std::make_unique_for_overwrite<char[]>(room_)).get();
  }

  template <typename Value>
  Value* allocate(std::size_t count) {
    const std::size_t bytes = count * sizeof(Value);
    while (std::align(kAlignment, bytes, next_, room_) == nullptr) add_block(std::max<std::size_t>(bytes, 16 << 10));
    room_ -= bytes;
    return static_cast<Value*>(std::exchange(next_, static_cast<char*>(next_) + bytes));
  }

  // Serves as every buffer of the columns that are all null, which in satellite data are many.
  const void* zeros() {
    if (zeros_.empty()) zeros_.resize(count_ + 1);
    return zeros_.data();
  }

  ArrowArray& add_child(int buffers) {
    return children.emplace_back(ArrowArray{.length = static_cast<std::int64_t>(count_),
                                            .n_buffers = buffers,
                                            .buffers = buffers_[children.size()].data()});
  }

  // The array does not state the number of nulls, because ogr2ogr's -limit shortens an array and leaves that number as
  // it was.
  static void set_nulls(ArrowArray& child, std::size_t nulls, const std::uint8_t* present) {
    child.null_count = nulls == 0 ? 0 : -1;
    child.buffers[0] = nulls == 0 ? nullptr : present;
  }

  template <typename Integer>
  const Integer* integers(std::span<const Cell> cells) {
    auto* const values = allocate<Integer>(count_);
    write_integers(cells, values);
    return values;
  }

  // Neighbouring rows mostly share theirs.
  const std::int64_t* times(std::span<const Cell> cells) {
    auto* const values = allocate<std::int64_t>(count_);
    for (std::size_t row = 0; row < cells.size();) {
      const Cell time = cells[row];
      const std::int64_t value = time.is_null() ? 0 : milliseconds(time.whole());
      for (; row < cells.size() && cells[row].whole() == time.whole(); ++row) values[row] = value;
    }
    return values;
  }

  static void check_offset(std::size_t size) {
    if (size > std::numeric_limits<std::int32_t>::max())
      fail("a column of one batch passes 2 GiB; lower MAX_FEATURES_IN_BATCH");
  }

  template <typename BytesOf>
  void add_bytes(ArrowArray& child, const BytesOf& bytes_of) {
    auto* const offsets = allocate<std::int32_t>(count_ + 1);
    std::size_t size = 0;
    offsets[0] = 0;
    for (std::size_t row = 0; row < count_; ++row)
      offsets[row + 1] = static_cast<std::int32_t>(size += bytes_of(row).size());
    check_offset(size);
    char* const bytes = allocate<char>(size);
    for (std::size_t row = 0; row < count_; ++row) std::ranges::copy(bytes_of(row), bytes + offsets[row]);
    child.buffers[1] = offsets;
    child.buffers[2] = bytes;
  }

  void add_time_texts(ArrowArray& child, std::span<const Cell> cells) {
    std::array<char, kIsoTimeLength> buffer{};
    std::string_view text;
    Time time = kNoTime;
    add_bytes(child, [&](std::size_t row) {
      if (cells[row].is_null()) return std::string_view();
      if (cells[row].whole() != time) text = time_text(time = cells[row].whole(), buffer);
      return text;
    });
  }

  // Returns how many exist.
  std::size_t add_points(ArrowArray& child, std::span<const Point> points) {
    check_offset(count_ * kPointWkbSize);
    auto* const offsets = allocate<std::int32_t>(count_ + 1);
    char* const bytes = allocate<char>(count_ * kPointWkbSize);
    std::int32_t size = offsets[0] = 0;
    for (std::int32_t* offset = offsets; const Point& point : points) {
      if (point.exists()) [[likely]] {
        write_point_wkb(point, bytes + size);
        size += kPointWkbSize;
      }
      *++offset = size;
    }
    child.buffers[1] = offsets;
    child.buffers[2] = bytes;
    return size / kPointWkbSize;
  }

  std::shared_ptr<Block> block_;
  std::shared_ptr<const Batch> batch_;
  std::size_t first_, count_;
  std::vector<std::array<const void*, 3>> buffers_;
  std::vector<std::unique_ptr<char[]>> memory_;
  void* next_ = nullptr;  // in the last of those, or else in the block
  std::size_t room_ = 0;
  std::vector<std::uint64_t> zeros_;
};

void export_into(std::shared_ptr<Block> block, const ArrowColumns& columns, const ArrowRows& rows, ArrowArray& out) {
  auto arrays = std::make_unique<Arrays>(columns, rows.batch, rows.first, rows.count, std::move(block));
  if (columns.options.fid) arrays->add_fids(rows.first_fid, rows.fids);
  for (const Field& field : columns.fields) arrays->add_field(field, columns.options.times_as_text);
  if (columns.geometry) arrays->add_geometry();
  out = {.length = static_cast<std::int64_t>(rows.count), .n_buffers = 1, .buffers = arrays->no_buffers()};
  hand_over(std::move(arrays), out);
}

}  // namespace

void export_rows(const ArrowColumns& columns, const ArrowRows& rows, ArrowArray& out) {
  export_into(std::make_shared<Block>(), columns, rows, out);
}

std::shared_ptr<const LayerReader::Conversion> arrow_conversion(const ArrowColumns& columns) {
  constexpr std::size_t kMostSpareBlocks = 8;
  return std::make_shared<const LayerReader::Conversion>(
      [blocks = Spares<Block>(kMostSpareBlocks), options = columns.options,
       fields = std::vector(columns.fields.begin(), columns.fields.end()), geometry = columns.geometry](
          const std::shared_ptr<const Batch>& batch, std::uint64_t first_row) -> std::shared_ptr<void> {
        if (batch->rows() > options.most_rows) return nullptr;
        std::shared_ptr<ArrowArray> array(new ArrowArray(), [](ArrowArray* untaken) {
          if (untaken->release != nullptr) untaken->release(untaken);
          delete untaken;
        });
        export_into(blocks.take(), {options, fields, geometry},
                    {batch, 0, batch->rows(), static_cast<GIntBig>(first_row) + 1}, *array);
        return array;
      });
}

void take_converted(const std::shared_ptr<void>& converted, ArrowArray& out) {
  out = std::exchange(*static_cast<ArrowArray*>(converted.get()), {});
}

}  // namespace metcodes::driver
