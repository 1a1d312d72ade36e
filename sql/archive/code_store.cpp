#include "sql/archive/code_store.h"

#include <bit>

#include "codec/error.h"
#include "codec/observations/schema/domain.h"

namespace metcodes::sql {

// The domains of an archive that version 1.0 wrote lack the unused figure.
CodeStore::CodeStore(Database& database) : database_(database) {
  database_
      .statement(
          "INSERT OR IGNORE INTO gpkg_data_column_constraints (constraint_name, constraint_type, value, description) "
          "SELECT DISTINCT code_table, 'enum', ?, ? FROM metcodes_codes WHERE bit ISNULL")
      .run(kUnusedFigure, kUnusedMeaning);
}

// What a flag is worth depends on the element's width, so a second width gets a table of its own.
std::string CodeStore::name_for(const tables::CodeTable& codes) {
  Statement& first = database_.statement("SELECT code, bit FROM metcodes_codes WHERE code_table = ? LIMIT 1");
  std::int64_t width = codes.flag_bits;
  first.each(
      [&] {
        if (!first.is_null(1))
          width = first.integer(1) + std::countr_zero(static_cast<std::uint64_t>(first.integer(0)));
      },
      codes.name);
  return width == codes.flag_bits ? codes.name : concat(codes.name, "_", codes.flag_bits, "bits");
}

std::string CodeStore::add(const Column& column) {
  if (!column.codes || column.codes->meanings.empty()) return {};
  const auto [found, is_new] = names_.try_emplace(column.codes);
  std::string& name = found->second;
  if (!is_new) return name;

  const tables::CodeTable& codes = *column.codes;
  name = name_for(codes);
  const auto descriptor = tables::Descriptor::parse(std::string_view(name).substr(name.find('_') + 1, 6));
  const auto descriptor_code = descriptor ? std::optional(descriptor->code()) : std::nullopt;
  // What an earlier release or table said of a figure of WMO's gives way. A local one's first meaning stays.
  const int replaces = descriptor && !descriptor->is_local() ? 1 : 0;
  Statement& insert = database_.statement(
      "INSERT INTO metcodes_codes (code_table, descriptor, code, bit, meaning) VALUES (?, ?, ?, ?, ?) "
      "ON CONFLICT DO UPDATE SET meaning = excluded.meaning WHERE ? AND meaning != excluded.meaning");
  Statement& constrain = database_.statement(
      "INSERT INTO gpkg_data_column_constraints (constraint_name, constraint_type, value, description) "
      "VALUES (?, 'enum', ?, ?) ON CONFLICT DO UPDATE SET description = excluded.description "
      "WHERE ? AND description IS NOT excluded.description");
  for (const auto& [figure, meaning] : codes.meanings) {
    if (codes.flag_bits == 0) {
      insert.run(name, descriptor_code, figure, std::optional<int>(), meaning, replaces);
      constrain.run(name, figure, meaning, replaces);
    } else if (const std::int64_t shift = codes.flag_bits - figure; shift >= 0 && shift < 63) {
      insert.run(name, descriptor_code, std::int64_t{1} << shift, figure, meaning, replaces);
    }
  }
  if (codes.flag_bits == 0) constrain.run(name, kUnusedFigure, kUnusedMeaning, replaces);
  return name;
}

}  // namespace metcodes::sql
