#include "sql/archive/code_store.h"

#include <bit>

#include "codec/error.h"
#include "codec/observations/schema/domain.h"

namespace metcodes::sql {

// What a flag is worth depends on the element's width, so a second width gets a table of its own.
std::string CodeStore::name_for(const tables::CodeTable& codes) {
  std::int64_t width = codes.flag_bits;
  const auto take = [&](const Row& row) {
    if (!row.is_null(1)) width = row.integer(1) + std::countr_zero(static_cast<std::uint64_t>(row.integer(0)));
  };
  store_.each("SELECT code, bit FROM metcodes_codes WHERE code_table = $1 LIMIT 1", take, codes.name);
  return width == codes.flag_bits ? codes.name : concat(codes.name, "_", codes.flag_bits, "bits");
}

std::string CodeStore::add(const Column& column) {
  if (!column.codes || column.codes->meanings.empty()) return {};
  const auto [found, is_new] = names_.try_emplace(column.codes);
  if (is_new) {
    found->second = name_for(*column.codes);
    write(found->second, *column.codes);
  }
  return found->second;
}

void CodeStore::write(const std::string& name, const tables::CodeTable& codes) {
  std::map<std::int64_t, std::string> stored;
  const auto take = [&](const Row& row) { stored.emplace(row.integer(0), row.text(1)); };
  store_.each("SELECT code, meaning FROM metcodes_codes WHERE code_table = $1", take, name);

  const auto descriptor = tables::Descriptor::parse(std::string_view(name).substr(name.find('_') + 1, 6));
  // What an earlier release or table said of a figure of WMO's gives way. A local one's first meaning stays.
  const bool replaces = descriptor && !descriptor->is_local();
  const bool is_flags = codes.flag_bits != 0;
  ValueRows added;
  for (const auto& [figure, meaning] : codes.meanings) {
    const std::int64_t shift = codes.flag_bits - figure;
    if (is_flags && (shift < 0 || shift >= 63)) continue;
    const std::int64_t code = is_flags ? std::int64_t{1} << shift : figure;
    const auto [known, is_new] = stored.try_emplace(code, meaning);
    if (!is_new && (!replaces || known->second == meaning)) continue;
    store_.need_alone();
    if (is_new)
      added.add(
          {name, descriptor ? Value(descriptor->code()) : Value(), code, is_flags ? Value(figure) : Value(), meaning});
    else
      store_.run("UPDATE metcodes_codes SET meaning = $3 WHERE code_table = $1 AND code = $2", name, code, meaning);
    if (!is_flags) store_.publish_code(name, figure, std::string(meaning));
  }
  if (added.empty()) return;
  store_.add_to_list("metcodes_codes", std::array<std::string, 5>{"code_table", "descriptor", "code", "bit", "meaning"},
                     added);
  if (!is_flags) store_.publish_code(name, kUnusedFigure, kUnusedMeaning);
}

}  // namespace metcodes::sql
