#include "codec/observations/rows/batch.h"

namespace metcodes {

void Batch::clear(const std::vector<bool>& wanted) {
  rows_ = blank_rows_ = capacity_ = outline_bytes_ = 0;
  starts_.clear();
  wanted_ = wanted;
  outlines_.clear();
  texts_.clear();
}

void Batch::reserve(std::size_t rows, std::size_t columns) {
  if (rows <= capacity_ && columns <= starts_.size()) return;
  // An odd number of cache lines a column, or the cells of one row would all compete for one set of the cache.
  constexpr std::size_t kLine = 8;
  const std::size_t capacity = ((std::max(rows, capacity_) / kLine + 1) | 1) * kLine;
  std::vector<std::size_t> starts(std::max(columns, starts_.size()));
  std::size_t size = capacity;
  for (std::size_t column = 0; column < starts.size(); ++column) {
    if (column < wanted_.size() && !wanted_[column]) continue;
    starts[column] = size;
    size += capacity;
  }
  if (rows_ != 0 || size > allocated_) {
    auto cells = std::make_unique_for_overwrite<Cell[]>(size);
    for (std::size_t column = 0; column < starts.size() && rows_ != 0; ++column) {
      if (has(column))
        std::copy_n(cells_.get() + starts_[column], rows_, cells.get() + starts[column]);
      else
        std::fill_n(cells.get() + starts[column], rows_, Cell::null());
    }
    cells_ = std::move(cells);
    allocated_ = size;
  }
  starts_ = std::move(starts);
  capacity_ = capacity;
  blank_rows_ = rows_;
  if (points_.size() < capacity) points_.resize(capacity);
}

void Batch::make_room(std::size_t count, std::size_t columns, std::size_t to_follow) {
  constexpr std::size_t kBlankAhead = 16;
  const std::size_t end = rows_ + count, needed = end + to_follow;
  if (needed > capacity_ || columns > starts_.size())
    reserve(needed > capacity_ ? std::max(needed, capacity_ * 2) : needed, columns);
  if (end <= blank_rows_) return;
  const std::size_t blank = to_follow != 0 ? end : std::min(std::max(end, blank_rows_ + kBlankAhead), capacity_);
  for (const std::size_t start : starts_)
    if (start != 0) std::fill(cells_.get() + start + blank_rows_, cells_.get() + start + blank, Cell::null());
  std::fill(points_.data() + blank_rows_, points_.data() + blank, Point());
  blank_rows_ = blank;
}

void Batch::repeat_rows(std::size_t count, std::size_t times) {
  const std::size_t first = rows_ - count, all = count * (times + 1);
  for (const std::size_t start : starts_) {
    if (start == 0) continue;
    Cell* const cells = cells_.get() + start + first;
    if (count == 1) std::fill_n(cells + 1, times, Cell(*cells));
    for (std::size_t done = count; count != 1 && done < all; done *= 2)
      std::copy_n(cells, std::min(done, all - done), cells + done);
  }
  rows_ = first + all;
  blank_rows_ = std::max(blank_rows_, rows_);
}

Cell Batch::text_from(std::size_t start) {
  const std::size_t length = std::min<std::size_t>(texts_.size() - start, (1U << kLengthBits) - 1);
  return Cell::of_whole(static_cast<std::int64_t>(start << kLengthBits | length));
}

Cell Batch::add_text(std::string_view text) {
  const std::size_t start = texts_.size();
  texts_ += text;
  return text_from(start);
}

Cell Batch::add_text(const Message& message, const Slot& slot, std::uint32_t index) {
  const std::size_t start = texts_.size();
  return message.text(slot, index, texts_) ? text_from(start) : Cell::null();
}

}  // namespace metcodes
