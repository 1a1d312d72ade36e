#include "tables/readers/opera.h"

#include <algorithm>
#include <optional>
#include <span>

#include "tables/readers/cells.h"
#include "tables/readers/csv.h"
#include "tables/readers/wmo_csv.h"

namespace metcodes::tables {
namespace {

using Cells = std::span<const std::string>;
constexpr std::size_t kDescriptorCells = 3;

bool is_blank(Cells cells) { return std::ranges::all_of(cells, &std::string::empty); }
bool is_figure(std::string_view cell) { return all_digits(cell.substr(0, cell.find_first_of(".,"))); }

/// A spreadsheet may have saved the table with another separator. Names hold commas, so those come last.
char separator_of(std::string_view text) {
  constexpr std::ptrdiff_t kFewestInARow = 5;
  const auto lines = split(text, '\n');
  for (const char separator : {';', '\t', '|'}) {
    const auto is_row = [&](std::string_view line) { return std::ranges::count(line, separator) >= kFewestInARow; };
    if (std::ranges::any_of(lines, is_row)) return separator;
  }
  return ',';
}

/// Calls `read` with the cells of each line but comments and empty rows, and but titles and headings before the first.
template <typename Read>
void for_each_row(const std::string& path, std::string_view text, const Read& read) {
  const char separator = separator_of(text);
  bool has_begun = false;
  std::size_t number = 0;
  for (const auto line : split(text, '\n')) {
    const std::string utf8 = as_utf8(line);
    CsvRow row;
    if (!CsvReader(utf8, separator, ++number).next(row) || is_blank(row.cells) || is_comment(row.cells[0])) continue;
    has_begun |= std::ranges::count_if(row.cells, is_figure) >= static_cast<std::ptrdiff_t>(kDescriptorCells);
    if (has_begun) located(path, number, [&] { read(Cells(row.cells)); });
  }
  if (!has_begun && !trimmed(text).empty() && !trimmed(text).starts_with('#'))
    throw TableError(path + ": no line begins with a descriptor as in OPERA's tables, such as 0;21;192");
}

Descriptor descriptor_at(Cells cells) {
  constexpr std::int64_t kLargestX = 63, kLargestY = 255;
  const auto f = whole_number(cells[0], "descriptor's F"), x = whole_number(cells[1], "descriptor's X"),
             y = whole_number(cells[2], "descriptor's Y");
  if (std::min({f, x, y}) < 0 || f > 3 || x > kLargestX || y > kLargestY)
    throw TableError(cells[0] + " " + cells[1] + " " + cells[2] + " is not a descriptor");
  return {static_cast<unsigned>(f), static_cast<unsigned>(x), static_cast<unsigned>(y)};
}

void read_element(Cells cells, Definitions& into) {
  enum Column { name = kDescriptorCells, unit, scale, reference, width };
  if (cells.size() <= width) throw TableError("expected F;X;Y;name;unit;scale;reference value;width");
  if (cells.size() > width + 1 && all_digits(cells[width + 1]))  // CREX's columns would begin with a unit
    throw TableError("a number follows the width; put text with a separator in quotation marks");
  Definitions::ElementText element{.name = cells[name], .unit = cells[unit]};
  element.scale = whole_number(cells[scale], "scale");
  element.reference = whole_number(cells[reference], "reference value");
  element.width = whole_number(cells[width], "width");
  if (element.width != 0) into.define(descriptor_at(cells), std::move(element));  // or it only reserves the descriptor
}

/// `open` is the sequence that the rows above have begun.
void read_member(Cells cells, std::optional<Descriptor>& open, Definitions& into) {
  if (cells.size() < 2 * kDescriptorCells) throw TableError("expected a sequence's F;X;Y and then a member's");
  if (!is_blank(cells.first(kDescriptorCells))) {
    open.reset();
    open = sequence_in(descriptor_at(cells).digits());
    into.sequences[*open].clear();
  }
  if (!open) throw TableError("a member stands before the first sequence");
  if (const Cells member = cells.subspan(kDescriptorCells, kDescriptorCells); !is_blank(member))
    into.sequences[*open].push_back(descriptor_at(member));
}

void drop_empty_sequences(Definitions& into) {
  std::erase_if(into.sequences, [](const auto& sequence) { return sequence.second.empty(); });
}

}  // namespace

void read_opera_elements(const std::string& path, std::string_view text, Definitions& into) {
  if (!read_wmo_csv(path, text, into)) for_each_row(path, text, [&](Cells cells) { read_element(cells, into); });
}

void read_opera_sequences(const std::string& path, std::string_view text, Definitions& into) {
  if (read_wmo_csv(path, text, into)) return;
  std::optional<Descriptor> open;
  for_each_row(path, text, [&](Cells cells) { read_member(cells, open, into); });
  drop_empty_sequences(into);
}

void read_opera_master_elements(const std::string& path, std::string_view text, Definitions& into) {
  for_each_row(path, text, [&](Cells cells) {
    try {
      read_element(cells, into);
    } catch (const TableError&) {
      return;
    }
  });
}

void read_opera_master_sequences(const std::string& path, std::string_view text, Definitions& into) {
  std::optional<Descriptor> open;
  for_each_row(path, text, [&](Cells cells) {
    try {
      read_member(cells, open, into);
    } catch (const TableError&) {
      if (open) into.sequences.erase(*open);
      open.reset();
    }
  });
  drop_empty_sequences(into);
}

}  // namespace metcodes::tables
