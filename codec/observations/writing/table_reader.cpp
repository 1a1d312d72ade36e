#include "codec/observations/writing/table_reader.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "codec/observations/writing/typed_text.h"

namespace metcodes::writing {
namespace {

std::string plain_name(std::string_view title) {
  std::string name = tables::lower_case(tables::single_spaced(tables::trimmed(title)));
  std::ranges::replace(name, ' ', '_');
  return name;
}

bool is_blank(const SourceCell& cell) {
  const auto* const text = std::get_if<std::string>(&cell);
  return text != nullptr ? text->find_first_not_of(' ') == std::string::npos : cell.index() == 0;
}

}  // namespace

std::string text_of(const SourceCell& cell) {
  if (const auto* const text = std::get_if<std::string>(&cell)) return *text;
  if (const auto* const whole = std::get_if<std::int64_t>(&cell)) return std::to_string(*whole);
  if (const auto* const instant = std::get_if<Instant>(&cell)) return iso_time(instant->time);
  const auto* const number = std::get_if<double>(&cell);
  if (number == nullptr) return {};
  std::array<char, 32> digits{};
  const auto form = std::abs(*number) < 1e15 && *number == std::trunc(*number) ? std::chars_format::fixed
                                                                               : std::chars_format::general;
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), *number, form).ptr};
}

std::string key_of(const SourceRow& row, std::span<const std::size_t> columns) {
  std::string key;
  for (const std::size_t column : columns) key.append(tables::trimmed(text_of(row.cells[column]))) += ' ';
  return key;
}

TableReader::TableReader(SourceTable& table, DateOrder date_order, Warn warn)
    : table_(table), date_order_(date_order), warn_(std::move(warn)), name_(tables::lower_case(table.name)) {
  name_columns(table.columns);
  if (!has("station_id") && !has("time") && !has("message_id")) look_for_header();
  // They say where a row comes from, or repeat its geometry.
  for (const char* column : {"message", "message_id", "subset", "item", "parent_item", "fid", "wkt"}) use(column);
}

void TableReader::name_columns(std::vector<std::string> titles) {
  titles_ = std::move(titles);
  used_.assign(titles_.size(), false);
  by_name_.clear();
  for (std::size_t column = 0; column < titles_.size(); ++column) by_name_.emplace(plain_name(titles_[column]), column);
}

// A spreadsheet may have a title above its table.
void TableReader::look_for_header() {
  constexpr std::uint64_t kMostTitleRows = 20;
  SourceRow row;
  for (std::uint64_t position = 0; table_.read(position, row) && row.number <= kMostTitleRows;) {
    std::vector<std::string> titles(row.cells.size());
    std::ranges::transform(row.cells, titles.begin(), text_of);
    if (std::ranges::none_of(titles, [](const std::string& title) { return plain_name(title) == "station_id"; }))
      continue;
    warn_(concat("layer ", table_.name, ": the names of its columns are in row ", row.number,
                 ", not in its first line, which gives it only ", titles.size(), " columns; the last is ",
                 titles.back()));
    name_columns(std::move(titles));
    start_ = position_ = position;
    return;
  }
}

std::size_t TableReader::find(const std::string& column) const {
  const auto found = by_name_.find(column);
  return found == by_name_.end() ? kNoColumn : found->second;
}

std::size_t TableReader::use(const std::string& column) {
  if (by_name_.count(column) > 1) throw RowError(concat("layer ", table_.name, " has two columns ", column));
  const std::size_t index = find(column);
  if (index != kNoColumn) used_[index] = true;
  return index;
}

bool TableReader::next(std::uint64_t& position, SourceRow& row) {
  while (table_.read(position, row))
    if (!std::ranges::all_of(row.cells, is_blank) || row.point.exists()) return true;
  return false;
}

bool TableReader::first(SourceRow& row) {
  std::uint64_t position = start_;
  return next(position, row);
}

bool TableReader::is_null(const SourceRow& row, std::size_t column) const {
  return column == kNoColumn || is_blank(row.cells[column]);
}

template <typename Read>
TableReader::Habits TableReader::survey(const Read& read) {
  Habits habits;
  SourceRow row;
  for (std::uint64_t position = start_; table_.read(position, row);) {
    for (std::size_t column = 0; column < used_.size(); ++column) {
      const auto* const text = std::get_if<std::string>(&row.cells[column]);
      if (text == nullptr || !used_[column]) continue;
      const auto [first, second] = read(*text);
      habits.first |= first && !second;
      habits.second |= second && !first;
    }
  }
  return habits;
}

double TableReader::typed_number(const SourceRow& row, std::size_t column, const std::string& text) {
  const auto [with_point, with_comma] = read_number(text);
  if (!with_point && !with_comma && means_missing(text)) return kMissing;
  if (!with_point && !with_comma) refuse(row.number, column, concat('"', text, "\" is not a number"));
  if (!with_point) return with_comma.value_or(kMissing);
  if (!with_comma || *with_point == *with_comma) return *with_point;
  if (!decimal_marks_) decimal_marks_ = survey(read_number);
  const auto [has_points, has_commas] = *decimal_marks_;
  if (has_points != has_commas) return has_points ? *with_point : *with_comma;
  // Where dates are written with points, thousands are too.
  const bool has_dotted_date =
      has("time") && text_of(row.cells[find("time")]).substr(0, 3).find('.') != std::string::npos;
  if (!has_commas && !has_dotted_date && text.find(',') == std::string::npos) return *with_point;
  refuse(row.number, column,
         concat('"', text, "\" may be ", text_of(*with_point), " or ", text_of(*with_comma),
                "; save the table with one kind of decimal mark and no thousands separators"));
}

double TableReader::number(const SourceRow& row, std::size_t column) {
  if (column == kNoColumn) return kMissing;
  const SourceCell& cell = row.cells[column];
  if (const auto* const number = std::get_if<double>(&cell)) return std::isnan(*number) ? kMissing : *number;
  if (const auto* const whole = std::get_if<std::int64_t>(&cell)) return static_cast<double>(*whole);
  return cell.index() == 0 ? kMissing : typed_number(row, column, text_of(cell));
}

std::string TableReader::text(const SourceRow& row, std::size_t column) const {
  if (is_null(row, column)) return {};
  const std::string text = tables::as_utf8(text_of(row.cells[column]));
  const std::size_t first = text.find_first_not_of(' ');
  return text.substr(first, text.find_last_not_of(' ') + 1 - first);
}

Time TableReader::time(const SourceRow& row, std::size_t column) {
  if (column == kNoColumn) return kNoTime;
  if (const auto* const instant = std::get_if<Instant>(&row.cells[column])) return instant->time;
  const std::string typed = text(row, column);
  if (means_missing(typed)) return kNoTime;
  const auto [day_first, month_first] = read_time(typed);
  if (day_first != month_first && date_order_ == DateOrder::unknown) {
    const Habits habits = survey(read_time);
    if (habits.first == habits.second)
      refuse(row.number, column,
             concat("the table does not show whether \"", typed,
                    "\" starts with the day or the month; say which with DATE_ORDER=DMY or MDY"));
    date_order_ = habits.first ? DateOrder::day_first : DateOrder::month_first;
  }
  const std::optional<Time> time = date_order_ == DateOrder::month_first ? month_first : day_first;
  if (!time)
    refuse(row.number, column,
           concat('"', typed, "\" is not a date and time with a year of four digits, such as 2024-03-10T12:00:00Z"));
  return *time;
}

std::string TableReader::at(std::uint64_t row, std::size_t column, const std::string& complaint) const {
  return tables::as_utf8(concat("layer ", table_.name, ", row ", row,
                                column == kNoColumn ? "" : ", column " + titles_[column], ": ", complaint));
}

void TableReader::refuse(std::uint64_t row, std::size_t column, const std::string& complaint) const {
  throw RowError(at(row, column, complaint));
}

void TableReader::warn_once(const std::string& subject, const std::string& warning) {
  if (warned_.insert(subject).second) warn_(warning);
}

void TableReader::warn_of_unused() {
  std::vector<bool> left_out(used_.size());
  SourceRow row;
  if (std::ranges::count(used_, false) == 0) return;
  for (std::uint64_t position = start_; table_.read(position, row);)
    for (std::size_t column = 0; column < used_.size(); ++column)
      if (!used_[column] && !is_null(row, column)) left_out[column] = true;
  std::string list;
  for (std::size_t column = 0; column < used_.size(); ++column)
    if (left_out[column]) list.append(list.empty() ? "" : ", ").append(titles_[column]);
  if (!list.empty())
    warn_(concat("layer ", table_.name, ": these columns fit no element of the template, and are left out: ", list));
}

}  // namespace metcodes::writing
