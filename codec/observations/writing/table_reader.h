// A source table's columns by name, and its cells as numbers, texts and times. Errors name layer, row and column.
#pragma once

#include <optional>
#include <set>

#include "codec/error.h"
#include "codec/observations/writing/source_table.h"

namespace metcodes::writing {

/// How a date such as 03/10/2024 is read.
enum class DateOrder : std::uint8_t { unknown, day_first, month_first };

/// An error whose text says already which row it is about.
struct RowError : DecodeError {
  using DecodeError::DecodeError;
};

class TableReader {
 public:
  static constexpr std::size_t kNoColumn = ~std::size_t{0};

  TableReader(SourceTable& table, DateOrder date_order, Warn warn);

  SourceTable& table() const { return table_; }
  const std::string& name() const { return name_; }  ///< in lower case

  /// Case does not matter, and a space is an underscore. kNoColumn if there is none.
  std::size_t find(const std::string& column) const;
  bool has(const std::string& column) const { return find(column) != kNoColumn; }

  /// The same, and notes that the column's values are written.
  std::size_t use(const std::string& column);

  /// Passes over empty rows. False at the end.
  bool next(SourceRow& row) { return next(position_, row); }
  bool first(SourceRow& row);

  /// These take kNoColumn for a column of nulls, and throw RowError for a cell of another kind.
  bool is_null(const SourceRow& row, std::size_t column) const;
  double number(const SourceRow& row, std::size_t column);
  std::string text(const SourceRow& row, std::size_t column) const;
  Time time(const SourceRow& row, std::size_t column);

  /// "layer synop, row 3, column wind_speed: " and the complaint.
  std::string at(std::uint64_t row, std::size_t column, const std::string& complaint) const;
  [[noreturn]] void refuse(std::uint64_t row, std::size_t column, const std::string& complaint) const;

  /// Only the first warning of each subject is given.
  void warn_once(const std::string& subject, const std::string& warning);

  /// Warns of the columns that have values and were never used.
  void warn_of_unused();

  std::uint64_t rows_written = 0;
  bool is_child = false;

 private:
  /// Which of two ways of writing some cell of the table can only be read in.
  struct Habits {
    bool first = false, second = false;
  };

  bool next(std::uint64_t& position, SourceRow& row);
  void name_columns(std::vector<std::string> titles);
  void look_for_header();
  template <typename Read>
  Habits survey(const Read& read);
  double typed_number(const SourceRow& row, std::size_t column, const std::string& text);

  SourceTable& table_;
  DateOrder date_order_;
  Warn warn_;
  std::string name_;
  std::vector<std::string> titles_;
  std::multimap<std::string, std::size_t> by_name_;
  std::vector<bool> used_;
  std::uint64_t start_ = 0, position_ = 0;
  std::optional<Habits> decimal_marks_;
  std::set<std::string> warned_;
};

}  // namespace metcodes::writing
