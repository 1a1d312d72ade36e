#pragma once

#include <array>
#include <map>
#include <memory>
#include <unordered_map>

#include "codec/observations/meaning/shortcuts.h"
#include "codec/observations/schema/schema.h"

namespace metcodes {

/// The tables and columns that the steps of one plan go to.
class Binding {
 public:
  static constexpr std::uint32_t kNoColumn = ~std::uint32_t{0};

  /// Adds what `family` lacks for the plan's template. Throws DecodeError if a table would get too wide.
  Binding(std::shared_ptr<const Plan> plan, Family& family, const std::string& name, const std::string& title);

  const Plan& plan() const { return *plan_; }
  const Structure& structure() const { return structure_; }
  const Shortcuts& shortcuts() const { return shortcuts_; }

  std::uint32_t table(std::uint32_t group) const { return tables_[group]; }

  /// By step; kNoColumn for quality information.
  const std::uint32_t* columns() const { return columns_.data(); }

  /// Steps of quality information that are called the same have the same kind, from 0 to quality_kinds().
  /// kNoColumn for bit-maps and factors, which only tell where the values belong.
  std::uint32_t quality_kind(std::uint32_t step) const { return quality_kinds_[step]; }
  std::size_t quality_kinds() const { return kind_count_; }

  /// The column for the `number`th value (from 1) of a step's kind about a column, or in a row if `about` is
  /// kNoColumn. It is added if it is new, which may throw DecodeError.
  std::uint32_t quality_column(std::uint32_t step, std::uint32_t number, std::uint32_t table, std::uint32_t about) {
    // Numbers, tables and columns stay below 2^12, and steps below 2^27.
    const std::uint64_t key =
        std::uint64_t{step + 1} << 36 | std::uint64_t{std::min(number, 0xFFFU)} << 24 | table << 12 | (about & 0xFFF);
    auto& [last_key, column] = recent_columns_[(about + table * 61 + number * 17 + step * 29) % recent_columns_.size()];
    if (last_key != key) column = find_quality_column(key, step, number, table, about);
    last_key = key;
    return column;
  }

 private:
  std::uint32_t find_quality_column(std::uint64_t key, std::uint32_t step, std::uint32_t number, std::uint32_t table,
                                    std::uint32_t about);
  void bind_tables(const std::string& name, const std::string& title);
  void bind_columns();
  void find_quality_kinds();
  Column describe(const Step& step);
  Column describe_factor(std::uint32_t step);
  Column beside(Column column, std::uint32_t table, std::uint32_t about, std::uint32_t number) const;

  std::shared_ptr<const Plan> plan_;
  Structure structure_;
  Shortcuts shortcuts_;
  Family& family_;
  std::vector<std::uint32_t> tables_, columns_, quality_kinds_;
  std::vector<std::string> group_names_;
  std::size_t kind_count_ = 0;
  std::vector<std::map<std::string, std::uint32_t>> key_counts_;                             // by table
  std::unordered_map<std::uint32_t, std::shared_ptr<const tables::CodeTable>> code_tables_;  // by entry
  std::unordered_map<std::uint64_t, std::uint32_t> quality_columns_;
  std::array<std::pair<std::uint64_t, std::uint32_t>, 128> recent_columns_{};  // of those, for speed
};

/// The key and title of a step that reads no element of its own: an associated field, inserted text or a marker.
std::pair<std::string_view, std::string_view> operator_name(Descriptor operation);

}  // namespace metcodes
