#include "codec/observations/layouts/codes_as_text.h"

#include <unordered_map>

#include "codec/observations/schema/meanings.h"

namespace metcodes {

void spell_out_codes(std::span<const Column> columns, Batch& batch) {
  std::unordered_map<std::int64_t, Cell> texts;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    if (!columns[column].codes || !batch.has(column)) continue;
    texts.clear();
    for (Cell& cell : std::span(batch.cells(column), batch.rows())) {
      if (cell.is_null()) continue;
      const auto [text, is_new] = texts.try_emplace(cell.integer<std::int64_t>());
      if (is_new) text->second = batch.add_text(meaning_of(*columns[column].codes, text->first));
      cell = text->second;
    }
  }
}

}  // namespace metcodes
