#include "tables/observations/table.h"

#include <algorithm>
#include <charconv>
#include <limits>

#include "tables/text.h"

namespace metcodes::tables {

TableRow::TableRow(std::string_view table, std::string_view line)
    : table_(table), line_(line), cells_(split(line, '\t')) {}

double TableRow::number(std::string_view text) const {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) reject(text);
  return value;
}

void TableRow::reject(std::string_view word) const {
  throw std::logic_error(std::string(table_) + ": \"" + std::string(word) + "\" means nothing in the row " +
                         std::string(line_));
}

std::vector<TableRow> observation_table(std::string_view name) {
  std::vector<TableRow> rows;
  for (const std::string_view line : words(observation_table_text(name), "\r\n"))
    if (!line.starts_with('#')) rows.emplace_back(name, line);
  if (rows.empty()) throw std::logic_error("there is no table " + std::string(name));
  return rows;
}

std::pair<std::string_view, std::string_view> name_and_value(std::string_view word) {
  const std::size_t sign = word.find('=');
  return {word.substr(0, sign), sign == std::string_view::npos ? "" : word.substr(sign + 1)};
}

ElementSet::ElementSet(std::string_view list) {
  for (const std::string_view word : words(list, ",")) {
    if (const auto descriptor = all_digits(word) ? Descriptor::parse(word) : std::nullopt)
      codes_.push_back(descriptor->code());
    else
      keys_.push_back(word);
  }
  for (const std::uint32_t code : codes_) sieve_ |= std::uint64_t{1} << code % kSieveSize;
}

bool ElementSet::lists(const Element& element) const {
  if (element.descriptor.is_local()) return std::ranges::find(keys_, element.key) != keys_.end();
  // Operator 2 06 can give one of WMO's descriptors another width, and then it is only a raw figure.
  return std::ranges::find(codes_, element.descriptor.code()) != codes_.end() && !element.key.starts_with("local_");
}

bool ElementSet::contains_any(std::span<const Element> elements) const {
  return std::ranges::any_of(elements, [&](const Element& element) { return contains(element); });
}

Figures::Figures(const TableRow& row, std::string_view list) {
  constexpr double kOpen = std::numeric_limits<double>::infinity();
  for (const std::string_view word : words(list, ",")) {
    const std::size_t dots = word.find("..");
    const std::string_view least = word.substr(0, dots),
                           most = dots == std::string_view::npos ? word : word.substr(dots + 2);
    ranges_.emplace_back(least.empty() ? -kOpen : row.number(least), most.empty() ? kOpen : row.number(most));
  }
}

}  // namespace metcodes::tables
