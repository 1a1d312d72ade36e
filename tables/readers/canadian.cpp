#include "tables/readers/canadian.h"

#include "tables/readers/cells.h"

namespace metcodes::tables {
namespace {

/// A local table may begin with DATA_CATEGORY= and DATA_DESCRIPTION=.
bool is_remark(std::string_view line) { return trimmed(line).starts_with('*') || line.starts_with("DATA_"); }

void read_element(std::string_view line, Definitions& into) {
  const std::string text = as_utf8(line);
  const auto columns = [&](std::size_t first, std::size_t end) { return fixed_columns(text, first, end, true); };
  std::string_view name = trimmed(columns(6, 52));
  if (name.ends_with('*')) name.remove_suffix(1);  // it points to a remark
  Definitions::ElementText element{.name = std::string(name), .unit = std::string(columns(52, 63))};
  element.scale = whole_number(columns(63, 66), "scale in columns 64 to 66");
  element.reference = whole_number(columns(66, 77), "reference value in columns 67 to 77");
  element.width = whole_number(columns(77, 83), "width in columns 78 to 83");
  if (all_digits(columns(83, 84))) throw TableError("the width runs past column 83");
  if (element.width != 0) into.define(descriptor_in(columns(0, 6)), std::move(element));  // or it is only reserved
}

void read_sequence(std::string_view line, Definitions& into) {
  const auto cells = words(line);
  if (cells.size() < 2) throw TableError("expected a sequence and its members");
  std::vector<Descriptor> members;
  for (std::size_t at = 1; at < cells.size(); ++at) members.push_back(descriptor_in(cells[at]));
  into.sequences[sequence_in(cells[0])] = std::move(members);
}

/// Most entries are copies of WMO's, which the built-in tables overrule. A fault in one of those costs nothing.
void read_lines(const std::string& path, std::string_view text, Definitions& into,
                void (*read)(std::string_view, Definitions&)) {
  for_each_line(path, text, [&](std::string_view line) {
    try {
      if (!is_remark(line)) read(line, into);
    } catch (const TableError&) {
      if (const auto descriptor = Descriptor::parse(words(line).front()); !descriptor || descriptor->is_local()) throw;
    }
  });
}

}  // namespace

void read_canadian_elements(const std::string& path, std::string_view text, Definitions& into) {
  read_lines(path, text, into, read_element);
}

void read_canadian_sequences(const std::string& path, std::string_view text, Definitions& into) {
  read_lines(path, text, into, read_sequence);
}

}  // namespace metcodes::tables
