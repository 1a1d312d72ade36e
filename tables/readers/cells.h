// What the readers of all layouts share. Each function throws TableError with the cause; `located` adds the place.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "tables/definitions.h"
#include "tables/text.h"

namespace metcodes::tables {

/// What a line has from column `first` to before `end`, counted from 0. Fortran counts bytes, but a table that was
/// saved as UTF-8 may be aligned by characters.
std::string_view fixed_columns(std::string_view line, std::size_t first, std::size_t end, bool by_character);

/// Whether a row starts with #. A spreadsheet's #N/A or #REF! stands for a lost value, and must not be passed over.
bool is_comment(std::string_view first_cell);

/// A whole number. `what` names it in the error.
std::int64_t whole_number(std::string_view cell, std::string_view what);

Descriptor descriptor_in(std::string_view cell);

/// Like descriptor_in, for the descriptor that an entry of Table D defines.
Descriptor sequence_in(std::string_view cell);

/// Reads the CREX columns of Table B, which are blank for an element that CREX does not have.
void set_crex_columns(Definitions::ElementText& element, std::string_view unit, std::string_view scale,
                      std::string_view width);

/// Adds the meaning of a figure, unless it only says that the figure has none.
void add_meaning(Definitions& into, Descriptor descriptor, std::int64_t figure, std::string_view meaning);

/// Runs `read`, and puts the file and line before the text of a TableError.
template <typename Read>
void located(const std::string& path, std::size_t line, const Read& read) {
  try {
    read();
  } catch (const TableError& error) {
    throw TableError(path + ": line " + std::to_string(line) + ": " + as_utf8(error.what()));
  }
}

/// Calls `read` with each line that is neither blank nor a comment.
template <typename Read>
void for_each_line(const std::string& path, std::string_view text, const Read& read) {
  std::size_t number = 0;
  for (const auto line : split(text, '\n')) {
    ++number;
    const auto content = trimmed(line);
    if (!content.empty() && content[0] != '#') located(path, number, [&] { read(line); });
  }
}

}  // namespace metcodes::tables
