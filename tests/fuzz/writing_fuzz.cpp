// Writes BUFR from tables that the input spells out, and reads it back. The first line is TEMPLATE, or empty. A line
// "#name" starts a layer and is followed by its header, and "@name=value" is an item of its metadata. Cells are
// separated by semicolons. tests/fuzz/writing_seeds holds the seeds.
#include <deque>

#include "codec/observations/writing/bufr_writer.h"
#include "codec/observations/writing/templates.h"
#include "tables/observations/table.h"

namespace metcodes::writing {
namespace {

class MemoryTable final : public SourceTable {
 public:
  void add(std::string_view line) {
    const std::vector<std::string_view> cells = tables::split(line, ';');
    if (columns.empty()) return columns.assign(cells.begin(), cells.end());
    SourceRow& row = rows_.emplace_back(SourceRow{++row_count});
    for (const std::string_view cell : cells) row.cells.emplace_back(std::string(cell));
    row.cells.resize(columns.size());
  }

  bool read(std::uint64_t& position, SourceRow& row) override {
    if (position == rows_.size()) return false;
    row = rows_[position++];
    return true;
  }

  void find(std::span<const std::size_t> key_columns, const std::string& key, std::vector<SourceRow>& rows) override {
    for (const SourceRow& row : rows_)
      if (key_of(row, key_columns) == key) rows.push_back(row);
  }

 private:
  std::vector<SourceRow> rows_;
};

void write(std::string_view text) {
  const std::vector<std::string_view> lines = tables::split(text, '\n');
  std::deque<MemoryTable> layers;
  std::vector<SourceTable*> pointers;
  for (const std::string_view line : std::span(lines).subspan(1)) {
    if (line.starts_with('#')) {
      pointers.emplace_back(&layers.emplace_back())->name = line.substr(1);
    } else if (line.starts_with('@') && !layers.empty()) {
      layers.back().origins.emplace(tables::name_and_value(line.substr(1)));
    } else if (!layers.empty()) {
      layers.back().add(line);
    }
  }
  WriteSettings settings;
  if (text.size() % 2 == 0) settings.compress = true;
  if (!lines[0].empty()) settings.chosen_template = template_header(lines[0]);
  Message message;
  const auto read_back = [&](Bytes bytes) {
    try {
      MessageDecoder(nullptr, Limits()).decode(Code::bufr, bytes, nullptr, message);
    } catch (const DecodeError& error) {
      const std::string_view cause = error.what();
      if (cause.find("section") != std::string_view::npos) throw std::logic_error(error.what());
    }
  };
  write_bufr(pointers, settings, read_back, [](const std::string& /*warning*/) {});
}

}  // namespace
}  // namespace metcodes::writing

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    if (size != 0) metcodes::writing::write(metcodes::as_text({data, size}));
  } catch (const metcodes::DecodeError&) {
    return 0;
  }
  return 0;
}
