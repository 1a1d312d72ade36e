#include "tables/readers/bufrdc.h"

#include <algorithm>

#include "tables/readers/cells.h"

namespace metcodes::tables {
namespace {

constexpr std::size_t kDescriptorSize = 6;

/// Published tables have a footnote's "*" or a typed-out "^M" after some widths.
std::string_view unmarked(std::string_view width) { return width.substr(0, width.find_first_of("*^")); }

void read_element(std::string_view line, bool by_character, Definitions& into) {
  const auto columns = [&](std::size_t first, std::size_t end) {
    return fixed_columns(line, first, end, by_character);
  };
  // Each field takes in the blank column before it, since real tables overflow into it.
  Definitions::ElementText element{.name = std::string(columns(7, 72)), .unit = std::string(columns(72, 97))};
  element.scale = whole_number(columns(97, 101), "scale in columns 99 to 101");
  element.reference = whole_number(columns(101, 114), "reference value in columns 103 to 114");
  element.width = whole_number(unmarked(columns(114, 118)), "width in columns 116 to 118");
  if (all_digits(columns(118, 119))) throw TableError("the width runs past column 118");
  if (const auto crex = words(columns(143, line.size())); crex.size() == 2) {
    set_crex_columns(element, columns(118, 143), crex[0], unmarked(crex[1]));
  }
  if (element.width == 0) return;  // it only reserves the descriptor
  into.define(descriptor_in(columns(0, 7)), std::move(element));
}

/// The rest of a line after one of its words.
std::string_view after(std::string_view line, std::string_view word) {
  return line.substr(word.data() + word.size() - line.data());
}

}  // namespace

void read_bufrdc_elements(const std::string& path, std::string_view text, Definitions& into) {
  for_each_line(path, text, [&](std::string_view line) {
    try {
      read_element(line, false, into);
    } catch (const TableError&) {
      read_element(line, true, into);
    }
  });
}

void read_bufrdc_sequences(const std::string& path, std::string_view text, Definitions& into) {
  Descriptor sequence;
  std::vector<Descriptor>* members = nullptr;
  std::int64_t left = 0;
  const auto check_complete = [&] {
    if (left > 0) throw TableError("sequence " + sequence.text() + " has fewer members than its count");
  };
  for_each_line(path, text, [&](std::string_view line) {
    if (line.find_first_not_of(' ') < 2) {
      check_complete();
      line = trimmed(line);
      sequence = sequence_in(line.substr(0, kDescriptorSize));
      line.remove_prefix(std::min(kDescriptorSize, line.size()));  // a count of 100 or more may touch it
      const auto cells = words(line);
      if (cells.size() < 2) throw TableError("expected a sequence, its count and its first member");
      left = whole_number(cells[0], "count");
      members = &(all_digits(cells[1]) ? into.sequences : into.crex_sequences)[sequence];
      members->clear();
      line = after(line, cells[0]);
    }
    if (left <= 0) throw TableError("a member stands beyond the count of its sequence");
    members->push_back(descriptor_in(words(line).front()));
    --left;
  });
  located(path, split(trimmed(text), '\n').size(), check_complete);
}

void read_bufrdc_code_tables(const std::string& path, std::string_view text, Definitions& into) {
  Descriptor table;
  std::int64_t figure = 0, lines_left = 0;
  std::string meaning;
  for_each_line(path, text, [&](std::string_view line) {
    const bool begins_table = line.find_first_not_of(' ') < 2;
    if (begins_table || lines_left <= 0) {
      // The descriptor and its count of entries, if a table begins; then the figure and its count of lines.
      const auto cells = words(line);
      const std::size_t first = begins_table ? 2 : 0;
      if (cells.size() < first + 2) throw TableError("expected a code figure, its count of lines and its meaning");
      if (begins_table) table = descriptor_in(cells[0]);
      figure = whole_number(cells[first], "code figure");
      lines_left = whole_number(cells[first + 1], "count of lines");
      line = after(line, cells[first + 1]);
      meaning.clear();
    }
    meaning.append(" ").append(line);
    if (--lines_left <= 0) add_meaning(into, table, figure, meaning);
  });
}

bool looks_like_bufrdc(std::string_view text) {
  for (const auto line : split(text, '\n')) {
    const auto content = trimmed(line);
    if (content.empty() || content[0] == '#') continue;
    return content.size() > kDescriptorSize && all_digits(content.substr(1, kDescriptorSize - 1)) &&
           Descriptor::parse(content.substr(0, kDescriptorSize)) && words(content).size() > 1;
  }
  return false;
}

}  // namespace metcodes::tables
