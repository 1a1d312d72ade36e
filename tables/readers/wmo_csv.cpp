#include "tables/readers/wmo_csv.h"

#include <algorithm>
#include <optional>

#include "tables/readers/cells.h"
#include "tables/readers/csv.h"

namespace metcodes::tables {
namespace {

constexpr std::size_t kMostTitleLines = 50;
constexpr std::size_t kAbsent = -1;

/// "BUFR_Unit", "bufr unit" and "BUFR_Unit_fr" are the same heading.
std::string plain_heading(std::string_view heading) {
  std::string text = lower_case(heading);
  for (const std::string_view language : {"en", "fr", "es", "ru"}) {
    const std::size_t size = text.size();
    if (size > 3 && text.ends_with(language) && (text[size - 3] == '_' || text[size - 3] == ' ')) text.resize(size - 3);
  }
  std::erase_if(text, [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
  return text;
}

class Header {
 public:
  explicit Header(const std::vector<std::string>& cells) {
    for (const auto& cell : cells) headings_.push_back(plain_heading(cell));
  }

  std::size_t find(std::string_view heading) const {
    const auto found = std::find(headings_.begin(), headings_.end(), plain_heading(heading));
    return found == headings_.end() ? kAbsent : found - headings_.begin();
  }
  bool has(std::string_view heading) const { return find(heading) != kAbsent; }
  std::size_t size() const { return headings_.size(); }

  std::size_t require(std::string_view heading) const {
    const std::string name(heading);
    if (!has(heading)) throw TableError("the header has no column " + name);
    if (std::count(headings_.begin(), headings_.end(), plain_heading(heading)) > 1) {
      throw TableError("the header has the column " + name + " twice");
    }
    return find(heading);
  }

 private:
  std::vector<std::string> headings_;
};

std::string_view cell(const CsvRow& row, std::size_t column) {
  return column < row.cells.size() ? row.cells[column] : std::string_view();
}

struct TableB {
  explicit TableB(const Header& header)
      : descriptor(header.require("FXY")),
        name(header.require("ElementName_en")),
        unit(header.require("BUFR_Unit")),
        scale(header.require("BUFR_Scale")),
        reference(header.require("BUFR_ReferenceValue")),
        width(header.require("BUFR_DataWidth_Bits")),
        crex_unit(header.find("CREX_Unit")),
        crex_scale(header.find("CREX_Scale")),
        crex_width(header.find("CREX_DataWidth_Char")) {}

  void read(const CsvRow& row, Definitions& into) const {
    const Descriptor defined = descriptor_in(cell(row, descriptor));
    Definitions::ElementText text{.name = std::string(cell(row, name)), .unit = std::string(cell(row, unit))};
    if (text.unit.empty())
      throw TableError("the unit is empty; write one, or Numeric, CCITT IA5, Code table or Flag table");
    text.scale = whole_number(cell(row, scale), "scale");
    text.reference = whole_number(cell(row, reference), "reference value");
    text.width = whole_number(cell(row, width), "width");
    set_crex_columns(text, cell(row, crex_unit), cell(row, crex_scale), cell(row, crex_width));
    const auto known = into.element(defined);
    if (known && (known->scale != text.scale || known->reference != text.reference || known->width != text.width)) {
      throw TableError("element " + defined.text() + " is also in this folder with another scale, reference value " +
                       "or width; remove one, or list two folders with the one that should win first");
    }
    into.define(defined, std::move(text));
  }

  std::size_t descriptor, name, unit, scale, reference, width, crex_unit, crex_scale, crex_width;
};

struct TableD {
  explicit TableD(const Header& header) : descriptor(header.require("FXY1")), member(header.require("FXY2")) {}

  void read(const CsvRow& row, Definitions& into) {
    // Merged cells name the sequence in its first row only.
    if (!cell(row, descriptor).empty() || sequence.empty()) sequence = cell(row, descriptor);
    const Descriptor defined = sequence_in(sequence);
    auto& table = sequence[0] == '3' ? into.sequences : into.crex_sequences;
    table[defined].push_back(descriptor_in(cell(row, member)));
  }

  std::size_t descriptor, member;
  std::string sequence;
};

struct CodeTables {
  explicit CodeTables(const Header& header)
      : descriptor(header.require("FXY")),
        figure(header.require("CodeFigure")),
        meaning(header.require("EntryName_en")),
        details{header.find("EntryName_sub1_en"), header.find("EntryName_sub2_en")} {}

  void read(const CsvRow& row, Definitions& into) {
    if (!cell(row, descriptor).empty() || table.empty()) table = cell(row, descriptor);
    const Descriptor defined = descriptor_in(table);
    const auto digits = cell(row, figure);
    // Headings, ranges of reserved figures and "All 18" give no figure a meaning.
    if (digits.empty() || digits.find_first_not_of("0123456789.,") != std::string_view::npos) return;
    std::string text(cell(row, meaning));
    for (const std::size_t detail : details) {
      if (!cell(row, detail).empty()) text.append(text.empty() ? "" : "; ").append(cell(row, detail));
    }
    add_meaning(into, defined, whole_number(digits, "code figure"), text);
  }

  std::size_t descriptor, figure, meaning, details[2];
  std::string table;
};

bool is_table_b(const Header& header) {
  return header.has("BUFR_Scale") || header.has("BUFR_ReferenceValue") || header.has("BUFR_DataWidth_Bits");
}
bool is_table_d(const Header& header) { return header.has("FXY1") || header.has("FXY2"); }
bool is_code_table(const Header& header) { return header.has("FXY") && header.has("CodeFigure"); }

/// What is not UTF-8 is read as Windows-1252, whose languages never have four special characters in a row.
bool is_in_another_code_page(const std::string& text) {
  constexpr char kNoBreakSpace = '\xA0';
  const auto is_special = [](char c, bool) { return (c & 0x80) != 0 && c != kNoBreakSpace; };
  return std::search_n(text.begin(), text.end(), 4, true, is_special) != text.end() && as_utf8(text) != text;
}

template <typename Table>
void read_rows(const std::string& path, const CsvRow& first, CsvReader& reader, Definitions& into) {
  const Header header(first.cells);
  std::optional<Table> table;
  located(path, first.line, [&] { table.emplace(header); });
  const auto filled = [](const std::string& text) { return !text.empty(); };
  for (CsvRow row; reader.next(row);) {
    if (std::none_of(row.cells.begin(), row.cells.end(), filled) || is_comment(row.cells[0])) continue;
    if (plain_heading(cell(row, table->descriptor)).starts_with("fxy")) continue;  // files were joined
    located(path, row.line, [&] {
      if (row.unclosed) throw TableError("a quotation mark is never closed");
      if (std::any_of(row.cells.begin(), row.cells.end(), is_in_another_code_page)) {
        throw TableError("the text is neither UTF-8 nor Western European; save the table as \"CSV UTF-8\"");
      }
      if (row.cells.size() > header.size() && std::any_of(row.cells.begin() + header.size(), row.cells.end(), filled)) {
        throw TableError("the row has more cells than the header; put text with a separator in quotation marks");
      }
      table->read(row, into);
    });
  }
}

/// A release has each sequence in several files, so one file's members must not be added to another's.
void read_sequences(const std::string& path, const CsvRow& first, CsvReader& reader, Definitions& into) {
  Definitions found;
  read_rows<TableD>(path, first, reader, found);
  for (const auto table : {&Definitions::sequences, &Definitions::crex_sequences}) {
    for (const auto& [descriptor, members] : found.*table) {
      if ((into.*table).try_emplace(descriptor, members).first->second == members) continue;
      throw TableError(path + ": sequence " + descriptor.text() + " is also in this folder with other members; " +
                       "remove one, or list two folders with the one that should win first");
    }
  }
}

}  // namespace

bool read_wmo_csv(const std::string& path, std::string_view text, Definitions& into) {
  for (std::size_t line = 1; line <= kMostTitleLines && !text.empty(); ++line) {
    const std::string_view candidate = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(candidate.size() + 1, text.size()));
    for (const char separator : {',', ';', '\t', '|'}) {
      CsvRow first;
      if (!CsvReader(candidate, separator, line).next(first) || first.cells.size() < 2) continue;
      const Header header(first.cells);
      CsvReader reader(text, separator, line + 1);
      if (is_table_b(header)) {
        read_rows<TableB>(path, first, reader, into);
      } else if (is_table_d(header)) {
        read_sequences(path, first, reader, into);
      } else if (is_code_table(header)) {
        read_rows<CodeTables>(path, first, reader, into);
      } else {
        continue;
      }
      return true;
    }
  }
  return false;
}

}  // namespace metcodes::tables
