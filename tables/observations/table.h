// Reads the .tsv files of this folder, which say what single elements and templates mean as observations.
// Each opens with comments that explain its columns. A mistake in one is a std::logic_error that names it.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tables/entries.h"

namespace metcodes::tables {

/// A line of a table. Its texts last as long as the program.
class TableRow {
 public:
  TableRow(std::string_view table, std::string_view line);

  /// Empty past the last cell.
  std::string_view operator[](std::size_t cell) const { return cell < cells_.size() ? cells_[cell] : ""; }

  double number(std::string_view text) const;

  /// What `word` stands for among the choices.
  template <typename Value, std::size_t Count>
  Value choose(std::string_view word, const std::array<std::pair<std::string_view, Value>, Count>& choices) const {
    for (const auto& [name, value] : choices)
      if (name == word) return value;
    reject(word);
  }

  [[noreturn]] void reject(std::string_view word) const;

 private:
  std::string_view table_, line_;
  std::vector<std::string_view> cells_;
};

/// The rows of a file such as "roles.tsv", without comments and empty lines.
std::vector<TableRow> observation_table(std::string_view name);
std::string_view observation_table_text(std::string_view name);

/// "after=008021" as ("after", "008021"). The second is empty if there is no "=".
std::pair<std::string_view, std::string_view> name_and_value(std::string_view word);

/// Elements, written as "012101,012001,tob". WMO's go by descriptor. A centre may give a local descriptor to
/// anything, so local ones go by key, which for NCEP is the mnemonic.
class ElementSet {
 public:
  ElementSet() = default;
  explicit ElementSet(std::string_view list);

  bool empty() const { return codes_.empty() && keys_.empty(); }
  bool contains(const Element& element) const {
    return (element.descriptor.is_local() ? !keys_.empty()
                                          : (sieve_ >> element.descriptor.code() % kSieveSize & 1) != 0) &&
           lists(element);
  }
  bool contains_any(std::span<const Element> elements) const;

 private:
  static constexpr unsigned kSieveSize = 61;

  bool lists(const Element& element) const;

  std::uint64_t sieve_ =
      0;  // a bit for each remainder that a code has, since nearly every question is answered with no
  std::vector<std::uint32_t> codes_;
  std::vector<std::string_view> keys_;
};

/// Numbers and closed ranges, written as "1,4..7,20..". A missing value is in none.
class Figures {
 public:
  Figures() = default;
  Figures(const TableRow& row, std::string_view list);

  bool contains(double value) const {
    for (const auto& [least, most] : ranges_)
      if (value >= least && value <= most) return true;
    return false;
  }

 private:
  std::vector<std::pair<double, double>> ranges_;
};

}  // namespace metcodes::tables
