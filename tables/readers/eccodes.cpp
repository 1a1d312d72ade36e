#include "tables/readers/eccodes.h"

#include <optional>

#include "tables/readers/cells.h"

namespace metcodes::tables {

void read_eccodes_elements(const std::string& path, std::string_view text, Definitions& into) {
  enum Column { code, key, type, name, unit, scale, reference, width, crex_unit, crex_scale, crex_width };
  for_each_line(path, text, [&](std::string_view line) {
    const auto cells = split(line, '|');
    if (cells.size() <= width) throw TableError("expected code|key|type|name|unit|scale|reference|width");
    Definitions::ElementText element{std::string(cells[key]), std::string(cells[name]), std::string(cells[unit])};
    element.scale = whole_number(cells[scale], "scale");
    element.reference = whole_number(cells[reference], "reference value");
    element.width = whole_number(cells[width], "width");
    if (cells.size() > crex_width) set_crex_columns(element, cells[crex_unit], cells[crex_scale], cells[crex_width]);
    into.define(descriptor_in(cells[code]), std::move(element));
  });
}

void read_eccodes_sequences(const std::string& path, std::string_view text, Definitions& into) {
  std::optional<Descriptor> open;
  for_each_line(path, text, [&](std::string_view line) {
    line = line.substr(0, line.find('#'));
    while (!(line = trimmed(line)).empty()) {
      if (!open) {
        const auto equals = line.find('=');
        const auto names = words(line.substr(0, equals), "\"' \t");
        if (equals == std::string_view::npos || names.size() != 1) {
          throw TableError("expected a sequence such as \"301001\" = [ 001001, 001002 ]");
        }
        open = sequence_in(names[0]);
        into.sequences[*open].clear();
        line.remove_prefix(equals + 1);
      }
      const auto end = line.find(']');
      auto& members = into.sequences[*open];
      for (const auto member : words(line.substr(0, end), "[, \t")) members.push_back(descriptor_in(member));
      if (end == std::string_view::npos) return;
      if (members.empty()) throw TableError("sequence " + open->text() + " has no members");
      open.reset();
      line.remove_prefix(end + 1);
    }
  });
  if (!open) return;
  located(path, split(trimmed(text), '\n').size(),
          [&] { throw TableError("the file ends before the ] of sequence " + open->text()); });
}

void read_eccodes_code_table(const std::string& path, std::string_view text, Definitions& into) {
  const std::string name = path.substr(path.rfind('/') + 1);
  const auto descriptor = Descriptor::parse(name.substr(0, name.find('.')));
  if (!descriptor) return;
  for_each_line(path, text, [&](std::string_view line) {
    const auto cells = words(line);  // the figure, its abbreviation and its meaning
    if (cells.size() < 3 || !all_digits(cells[0])) return;
    add_meaning(into, *descriptor, whole_number(cells[0], "code figure"), line.substr(cells[2].data() - line.data()));
  });
}

}  // namespace metcodes::tables
