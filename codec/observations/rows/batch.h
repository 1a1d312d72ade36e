#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/descriptors/message.h"
#include "codec/observations/meaning/geometry.h"

namespace metcodes {

/// One value of any ColumnType, or null.
class Cell {
 public:
  static Cell null() { return of_number(kMissing); }
  /// `number` must be finite or kMissing.
  static Cell of_number(double number) { return Cell(std::bit_cast<std::int64_t>(number)); }
  static Cell of_whole(std::int64_t whole) { return Cell(whole); }
  static Cell of_time(Time time) { return time == kNoTime ? null() : Cell(time); }

  Cell() = default;
  bool is_null() const { return bits_ == null().bits_; }
  double number() const { return std::bit_cast<double>(bits_); }
  /// The number, which must not be null, held within the range of the type.
  template <typename Integer>
  Integer integer() const {
    constexpr double kMost = sizeof(Integer) < sizeof(std::int64_t) ? std::numeric_limits<Integer>::max() : 9e18;
    return static_cast<Integer>(std::clamp(number(), -kMost, kMost));
  }
  std::int64_t whole() const { return bits_; }

 private:
  explicit Cell(std::int64_t bits) : bits_(bits) {}
  std::int64_t bits_;
};

/// Rows of one table, column by column.
class Batch {
 public:
  std::size_t rows() const { return rows_; }
  std::size_t column_count() const { return starts_.size(); }

  /// False for a column that was left out, or that the table gained after the last row was added. It is all null.
  bool has(std::size_t column) const { return column < starts_.size() && starts_[column] != 0; }

  /// The column must be one that it has.
  std::span<const Cell> column(std::size_t column) const { return {cells_.get() + starts_[column], rows_}; }
  std::string_view text(Cell cell) const {
    const auto bits = static_cast<std::uint64_t>(cell.whole());
    return std::string_view(texts_).substr(bits >> kLengthBits, bits & ((1U << kLengthBits) - 1));
  }

  /// A row's geometry is its outline if it has one, else its point if that exists.
  std::span<const Point> points() const { return std::span(points_).first(rows_); }
  const Outline* outline(std::size_t row) const {
    const auto found = outlines_.find(row);
    return found == outlines_.end() ? nullptr : &found->second;
  }
  bool has_outlines() const { return !outlines_.empty(); }

  /// Drops the rows and keeps the memory. From now on it holds only the columns that `wanted` marks, and those
  /// past its end.
  void clear(const std::vector<bool>& wanted = {});

  /// Makes room for this many rows in all.
  void reserve(std::size_t rows, std::size_t columns);

  /// Adds `count` rows of nulls with no position, and returns the index of the first. It makes room for `to_follow`
  /// more, so that adding those moves no cell.
  std::size_t add_rows(std::size_t count, std::size_t columns, std::size_t to_follow = 0) {
    if (rows_ + count + to_follow > blank_rows_ || columns > starts_.size()) make_room(count, columns, to_follow);
    rows_ += count;
    return rows_ - count;
  }

  /// Appends the cells of the last `count` rows `times` more times, for which add_rows must have made room. The
  /// caller must then set the new rows' points.
  void repeat_rows(std::size_t count, std::size_t times);

  /// About how many bytes it holds.
  std::size_t memory() const {
    return sizeof(Batch) + allocated_ * sizeof(Cell) + points_.capacity() * sizeof(Point) + texts_.capacity() +
           outline_bytes_;
  }

  /// Where to write a column. What is written to one that was left out goes nowhere.
  Cell* cells(std::size_t column) { return cells_.get() + starts_[column]; }

  /// The same for many cells of one row. It lasts until rows are added.
  struct Writer {
    /// Null for a column that was left out.
    Cell* cell(std::size_t column) const { return starts[column] != 0 ? row + starts[column] : nullptr; }

    Cell* row;
    const std::size_t* starts;
  };
  Writer writer(std::size_t row) { return {cells_.get() + row, starts_.data()}; }

  Point* mutable_points() { return points_.data(); }
  void set_outline(std::size_t row, Outline outline) {
    outline_bytes_ += sizeof outline + outline.wkb.size();
    outlines_[row] = std::move(outline);
  }

  /// A cell of another batch, as a cell of this one.
  Cell adopt(const Batch& other, Cell cell, bool is_text) {
    return is_text && !cell.is_null() ? add_text(other.text(cell)) : cell;
  }
  void adopt_geometry(std::size_t row, const Batch& other, std::size_t other_row) {
    points_[row] = other.points_[other_row];
    if (const Outline* const shape = other.outline(other_row)) set_outline(row, *shape);
  }

  Cell add_text(std::string_view text);
  /// The text of subset `index` in a text slot, or null.
  Cell add_text(const Message& message, const Slot& slot, std::uint32_t index);

 private:
  static constexpr unsigned kLengthBits = 24;

  void make_room(std::size_t count, std::size_t columns, std::size_t to_follow);
  Cell text_from(std::size_t start);

  std::unique_ptr<Cell[]> cells_;  // a column to write nowhere, then the wanted ones
  std::size_t allocated_ = 0, capacity_ = 0, rows_ = 0, outline_bytes_ = 0;
  std::size_t blank_rows_ = 0;  // up to here, cells hold values or nulls
  std::vector<std::size_t> starts_;
  std::vector<bool> wanted_;
  std::vector<Point> points_;
  std::map<std::size_t, Outline> outlines_;
  std::string texts_;
};

}  // namespace metcodes
