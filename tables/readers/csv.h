#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace metcodes::tables {

struct CsvRow {
  std::size_t line = 0;  ///< where it starts
  std::vector<std::string> cells;
  bool unclosed = false;  ///< a quoted cell ran to the end of the file
};

/// Splits text with "\n" line ends into rows as in RFC 4180, and trims the cells.
class CsvReader {
 public:
  CsvReader(std::string_view text, char separator, std::size_t first_line)
      : rest_(text), separator_(separator), line_(first_line) {}

  /// False at the end of the text.
  bool next(CsvRow& row);

 private:
  /// Takes what stands between quotes. False if they are not closed.
  bool take_quoted(std::string& cell);

  std::string_view rest_;
  char separator_;
  std::size_t line_;
};

}  // namespace metcodes::tables
