#pragma once

#include <cmath>
#include <cstdlib>
#include <string>

#include "codec/error.h"
#include "codec/observations/layouts/layer_reader.h"
#include "codec/observations/layouts/survey.h"

namespace metcodes::fuzz {

inline void check_cells(const Layer& layer, const Batch& batch, bool codes_as_text) {
  for (std::size_t index = 0; index < layer.columns.size(); ++index) {
    const Column& column = layer.columns[index];
    const bool is_text = column.type == ColumnType::text || (codes_as_text && column.codes);
    for (const Cell cell : batch.column(index)) {
      if (cell.is_null()) continue;
      if (is_text && batch.text(cell).find('\0') != std::string_view::npos) std::abort();
      if (!is_text && column.type <= ColumnType::real && !std::isfinite(cell.number())) std::abort();
      if (!is_text && column.type < ColumnType::real && cell.number() != std::floor(cell.number())) std::abort();
      if (column.type == ColumnType::time && !in_calendar(cell.whole())) std::abort();
    }
  }
  for (const Point point : batch.points())
    if (point.exists() && !(std::abs(point.latitude) <= 90 && std::abs(point.longitude) <= 180)) std::abort();
}

/// Reads every row of a file in one of the layouts, as the driver does, and returns its first problem. What the survey
/// has accepted must then be read without an error.
inline std::string read_layers(Code code, Bytes file, unsigned choice) {
  const ReadSettings settings{
      .code = code, .limits = {.values_per_message = 20'000}, .codes_as_text = choice / 8 % 2 != 0};
  std::unique_ptr<Layout> layout = choice % 8 == 4   ? flat_layout()
                                   : choice % 8 == 5 ? values_layout(choice / 16 % 2 != 0, settings.codes_as_text)
                                   : choice % 8 == 6 ? columns_layout({"pressure", "air_temperature", "block_number"})
                                   : choice % 8 == 7 ? messages_layout()
                                   : choice % 8 == 2 || choice % 8 == 3 ? standard_layout()
                                                                        : relational_layout();
  MemorySource source(file);
  ProblemLog problems([](const std::string&) {});
  Contents contents(settings, std::move(layout));
  Surveyor(source, contents, problems).finish();
  std::vector<std::string> warnings;
  try {
    contents.update(warnings);
  } catch (const DecodeError&) {
    return problems.first();
  }
  LayerReader reader(source, contents);
  for (std::size_t layer = 0; layer < contents.layers().size(); ++layer)
    for (std::size_t stretch = 0; stretch < contents.stretches(layer).size(); ++stretch)
      check_cells(contents.layers()[layer], *reader.read(layer, stretch, {}, true).batch, settings.codes_as_text);
  return problems.first();
}

}  // namespace metcodes::fuzz
