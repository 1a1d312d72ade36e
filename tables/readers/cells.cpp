#include "tables/readers/cells.h"

#include <algorithm>
#include <charconv>

namespace metcodes::tables {
namespace {

std::string shown(std::string_view cell) {
  constexpr std::size_t kLongest = 40;
  return "\"" + std::string(trimmed(cell).substr(0, kLongest)) + "\"";
}

/// Without the decimals that a spreadsheet gives a whole number. Three would be a thousand in some countries.
std::string_view without_decimals(std::string_view cell) {
  cell = trimmed(cell);
  for (const std::string_view decimals : {".0", ",0", ".00", ",00"}) {
    if (cell.ends_with(decimals)) return cell.substr(0, cell.size() - decimals.size());
  }
  return cell;
}

std::size_t offset_of(std::string_view line, std::size_t column, bool by_character) {
  if (!by_character) return std::min(column, line.size());
  std::size_t at = 0;
  for (; at < line.size(); ++at) {
    if ((line[at] & 0xC0) != 0x80 && column-- == 0) break;
  }
  return at;
}

}  // namespace

std::string_view fixed_columns(std::string_view line, std::size_t first, std::size_t end, bool by_character) {
  const std::size_t at = offset_of(line, first, by_character);
  return line.substr(at, offset_of(line, end, by_character) - at);
}

bool is_comment(std::string_view first_cell) {
  const bool is_lost = first_cell == "#N/A" || first_cell.ends_with('!') || first_cell.ends_with('?');
  return first_cell.starts_with('#') && !(is_lost && first_cell.find(' ') == std::string_view::npos);
}

std::int64_t whole_number(std::string_view cell, std::string_view what) {
  std::string_view digits = without_decimals(cell);
  bool negative = false;
  for (const std::string_view sign : {"+", "-", "\u2212", "\u2013", "\u2014"}) {
    if (!digits.starts_with(sign)) continue;
    negative = sign != "+";
    digits = trimmed(digits.substr(sign.size()));
    break;
  }
  std::int64_t value = 0;
  if (!all_digits(digits) || std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc()) {
    throw TableError("the " + std::string(what) + " is " + shown(cell) +
                     "; write it as a whole number in plain digits");
  }
  return negative ? -value : value;
}

Descriptor descriptor_in(std::string_view cell) {
  if (const auto descriptor = Descriptor::parse(without_decimals(cell))) return *descriptor;
  throw TableError(shown(cell) + " is not a descriptor such as 012101");
}

Descriptor sequence_in(std::string_view cell) {
  const Descriptor descriptor = descriptor_in(cell);
  if (descriptor.kind() != Descriptor::Kind::sequence) {
    throw TableError(shown(cell) + " is not a sequence descriptor, which begins with 3 or D");
  }
  return descriptor;
}

void set_crex_columns(Definitions::ElementText& element, std::string_view unit, std::string_view scale,
                      std::string_view width) {
  if (trimmed(width).find_first_of("0123456789") == std::string_view::npos) return;
  element.crex_unit = unit;
  element.crex_scale = whole_number(scale, "CREX scale");
  element.crex_width = whole_number(width, "CREX width");
}

void add_meaning(Definitions& into, Descriptor descriptor, std::int64_t figure, std::string_view meaning) {
  const std::string text = single_spaced(as_utf8(meaning));
  const std::string lower = lower_case(text);
  if (text.empty() || lower == "reserved" || lower == "missing value") return;
  std::string& known = into.meanings[descriptor][figure];
  // In a few tables, such as 0 20 105, another element says which of a figure's meanings applies.
  if (known.find(text) == std::string::npos) known += (known.empty() ? "" : ", or: ") + text;
}

}  // namespace metcodes::tables
