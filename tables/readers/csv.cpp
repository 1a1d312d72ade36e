#include "tables/readers/csv.h"

#include "tables/text.h"

namespace metcodes::tables {

bool CsvReader::take_quoted(std::string& cell) {
  while (!rest_.empty()) {
    const char c = rest_.front();
    rest_.remove_prefix(1);
    if (c == '"') {
      if (!rest_.starts_with('"')) return true;
      rest_.remove_prefix(1);
    }
    line_ += c == '\n';
    cell += c;
  }
  return false;
}

bool CsvReader::next(CsvRow& row) {
  if (rest_.empty()) return false;
  row = {.line = line_};
  std::string cell;
  bool blank = true;
  while (true) {
    const char c = rest_.empty() ? '\n' : rest_.front();
    if (!rest_.empty()) rest_.remove_prefix(1);
    if (c == separator_ || c == '\n') {
      std::string_view content = trimmed(cell);
      if (content.starts_with('\'') && all_digits(content.substr(1))) content.remove_prefix(1);
      row.cells.emplace_back(content);
      if (c == '\n') break;
      cell.clear();
      blank = true;
    } else if (c == '"' && (blank || cell == "=")) {  // ="001001" and '001001 keep a spreadsheet's leading zeros
      cell.clear();
      row.unclosed = !take_quoted(cell);
      blank = false;
    } else {
      cell += c;
      blank = blank && c == ' ';
    }
  }
  ++line_;
  return true;
}

}  // namespace metcodes::tables
