// The values that go into a database: parameters of statements, and rows in bulk.
#pragma once

#include <concepts>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "codec/calendar.h"
#include "codec/io/bytes.h"

namespace metcodes::sql {

/// Archives keep times to the nearest millisecond.
inline constexpr Time kMillisecond = 1000;
inline Time to_millisecond(Time time) {
  const Time shifted = time + kMillisecond / 2;
  return shifted - (shifted % kMillisecond + kMillisecond) % kMillisecond;
}

/// It does not own its text or bytes.
struct Value {
  enum class Kind : std::uint8_t { null, integer, real, text, blob, time, geometry };

  Value() = default;
  Value(std::integral auto number) : kind(Kind::integer), integer(static_cast<std::int64_t>(number)) {}
  Value(double number) : kind(Kind::real), real(number) {}
  Value(std::string_view text) : kind(Kind::text), bytes(text) {}
  Value(const std::string& text) : kind(Kind::text), bytes(text) {}
  Value(const char* text) : kind(Kind::text), bytes(text) {}
  Value(Bytes blob) : kind(Kind::blob), bytes(as_text(blob)) {}
  template <typename Other>
  Value(const std::optional<Other>& value) : Value(value ? Value(*value) : Value()) {}

  /// NULL for kNoTime.
  static Value of_time(Time time) { return time == kNoTime ? Value() : Value(to_millisecond(time)).as(Kind::time); }

  /// Two-dimensional, little-endian well-known binary in WGS 84.
  static Value of_geometry(std::string_view wkb) { return Value(wkb).as(Kind::geometry); }

  Kind kind = Kind::null;
  union {
    std::int64_t integer = 0;
    double real;
  };
  std::string_view bytes;

 private:
  Value as(Kind other) {
    kind = other;
    return *this;
  }
};

/// For a column in which NULL stands for no text.
inline Value unless_empty(std::string_view text) { return text.empty() ? Value() : Value(text); }

class RowSource {
 public:
  virtual ~RowSource() = default;

  /// Moves to the first row, and then to each of the others. False at the end.
  virtual bool next() noexcept = 0;

  /// Text and bytes stay as they are until the next row.
  virtual Value get(std::size_t column) noexcept = 0;
};

/// Rows that are put together value by value.
class ValueRows final : public RowSource {
 public:
  void add(std::initializer_list<Value> row) {
    width_ = row.size();
    values_.insert(values_.end(), row);
  }

  void reserve(std::size_t values) { values_.reserve(values); }

  /// Keeps a text for as long as the rows.
  std::string_view keep(std::string text) { return texts_.emplace_back(std::move(text)); }

  bool empty() const { return values_.empty(); }

  bool next() noexcept override { return (end_ += width_) <= values_.size() && !empty(); }
  Value get(std::size_t column) noexcept override { return values_[end_ - width_ + column]; }

 private:
  std::vector<Value> values_;
  std::deque<std::string> texts_;
  std::size_t width_ = 0, end_ = 0;
};

}  // namespace metcodes::sql
