#include "tables/table_set.h"

#include <map>

#include "tables/common_codes.h"
#include "tables/compiled_data.h"
#include "tables/observations/units.h"

namespace metcodes::tables {
namespace {

using compiled::ElementRow;
using compiled::kCrexOnly;
using compiled::kWmo;
using compiled::Scope;

bool covers(const Scope& scope, int version) { return scope.master_first <= version && version <= scope.master_last; }

// By common code table C-0, CREX's versions 6 and 7 are BUFR's 14 and 15. From 16 on, the two count alike.
int bufr_version_of_crex(int version) { return version == 6 || version == 7 ? version + 8 : version; }

template <typename Row>
const Row* in_version(std::span<const Row> rows, std::int32_t centre, int version) {
  for (const Row& row : rows)
    if (row.scope.centre == centre && covers(row.scope, version)) return &row;
  return nullptr;
}

template <typename Row>
const Row* in_local_table(std::span<const Row> rows, const TableId& id) {
  // The sub-centre's own table wins, and then one made for fewer master versions.
  const auto rank = [](const Scope& scope) {
    return std::pair(scope.subcentre == 0, scope.master_last - scope.master_first);
  };
  const Row* found = nullptr;
  for (const Row& row : rows) {
    const Scope& scope = row.scope;
    if (scope.centre != id.centre || scope.centre < 0 || !covers(scope, id.master_version) ||
        id.local_version < scope.local_first || id.local_version > scope.local_last)
      continue;
    if (scope.subcentre != id.subcentre && scope.subcentre != 0) continue;
    if (found == nullptr || rank(scope) < rank(found->scope)) found = &row;
  }
  return found;
}

template <typename Row>
std::optional<int> first_version_in(std::span<const Row> all, Descriptor descriptor, int earliest) {
  const auto rows = compiled::rows_of(all, descriptor);
  for (int version = earliest; version <= compiled::newest_version(); ++version)
    if (in_version(rows, kWmo, version) != nullptr) return version;
  return std::nullopt;
}

template <typename Row>
const Row* newest_row(std::span<const Row> all, Descriptor descriptor) {
  return in_version(compiled::rows_of(all, descriptor), kWmo, compiled::newest_version());
}

Element element_of(const ElementRow& row) {
  using compiled::text;
  return {row.descriptor, row.kind,  text(row.key),       text(row.name), text(row.unit), row.scale,
          row.reference,  row.width, text(row.crex_unit), row.crex_scale, row.crex_width, row.finest_scale};
}

Sequence sequence_of(const compiled::SequenceRow& row) {
  return {compiled::members().subspan(row.first, row.count), row.scope.centre == kCrexOnly, row.scope.master_last};
}

// Units are spelt in too many ways to be compared as text.
bool same_encoding(const Element& given, const ElementRow& row, bool crex) {
  return given.kind == row.kind &&
         !are_different_units(crex ? given.crex_unit : given.unit, compiled::text(crex ? row.crex_unit : row.unit)) &&
         (crex ? given.crex_scale == row.crex_scale && given.crex_width == row.crex_width
               : given.scale == row.scale && given.reference == row.reference && given.width == row.width);
}

bool applies(const UserTables::Layer& layer, Descriptor descriptor, bool is_built_in) {
  return (!layer.local_only || descriptor.is_local()) && !(layer.fills_gaps && is_built_in);
}

}  // namespace

int newest_master_version() { return compiled::newest_version(); }

std::optional<int> first_version_with(Descriptor descriptor, int earliest) {
  return descriptor.kind() == Descriptor::Kind::sequence ? first_version_in(compiled::sequences(), descriptor, earliest)
                                                         : first_version_in(compiled::elements(), descriptor, earliest);
}

TableSet::TableSet(TableId id, const UserTables* user, std::shared_ptr<const Definitions> carried) : id_(id) {
  if (user != nullptr) layers_ = user->layers_for(id);
  if (carried) layers_.insert(layers_.begin(), {std::move(carried), true, false});
}

TableSet TableSet::with_version(int version, LaterVersion rank) const {
  TableSet tables = *this;
  tables.later_version_ = version;
  tables.later_rank_ = rank;
  return tables;
}

template <typename Row>
const Row* TableSet::built_in(std::span<const Row> all, Descriptor descriptor) const {
  const auto rows = compiled::rows_of(all, descriptor);
  const int newest = compiled::newest_version(), version = std::min(id_.master_version, newest);
  const Row* row = in_local_table(rows, id_);
  const auto fall_back_on = [&](std::int32_t centre, int other) {
    if (row == nullptr) row = in_version(rows, centre, other);
  };
  if (later_rank_ == LaterVersion::first) fall_back_on(kWmo, later_version_);
  fall_back_on(id_.crex ? kCrexOnly : kWmo, version);
  fall_back_on(kWmo, std::max(id_.crex ? bufr_version_of_crex(version) : version, kFirstCompleteVersion));
  if (later_version_ != 0) fall_back_on(kWmo, later_version_);
  // CREX shows each value's width, so a later table can't misalign the data unnoticed.
  if (id_.crex) fall_back_on(kWmo, newest);
  return row;
}

std::optional<Element> TableSet::element(Descriptor descriptor) const {
  const ElementRow* row = built_in(compiled::elements(), descriptor);
  for (const auto& layer : layers_) {
    auto given = applies(layer, descriptor, row != nullptr) ? layer.definitions->element(descriptor) : std::nullopt;
    if (!given || (id_.crex ? given->crex_width : given->width) == 0) continue;
    const ElementRow* newest = newest_row(compiled::elements(), descriptor);
    // A release that names no version repeats the newest entries; it must not hide those of older messages.
    const bool repeats_ours = newest != nullptr && same_encoding(*given, *newest, id_.crex);
    if (repeats_ours && row != nullptr && !layer.names_its_version) break;
    const ElementRow* known = row != nullptr ? row : newest;
    if (known == nullptr || known->kind != given->kind) return given;
    if (same_encoding(*given, *known, id_.crex) && !descriptor.is_local()) return element_of(*known);
    if (!descriptor.is_local()) given->key = compiled::text(known->key);
    if (given->key == compiled::text(known->key))
      given->finest_scale = std::max<int>(given->scale, known->finest_scale);
    return given;
  }
  return row != nullptr ? std::optional(element_of(*row)) : std::nullopt;
}

std::optional<Sequence> TableSet::sequence(Descriptor descriptor) const {
  const auto* row = built_in(compiled::sequences(), descriptor);
  for (const auto& layer : layers_) {
    if (!applies(layer, descriptor, row != nullptr)) continue;
    const Definitions& given = *layer.definitions;
    if (const auto found = given.crex_sequences.find(descriptor); id_.crex && found != given.crex_sequences.end()) {
      // BUFR's form of the same sequence tells optional groups from others, and so gives BUFR's layers.
      if (row != nullptr && !layer.names_its_version && !descriptor.is_local()) break;
      return Sequence{found->second, true};
    }
    const auto found = given.sequences.find(descriptor);
    if (found == given.sequences.end() || (row != nullptr && row->scope.centre == kCrexOnly)) continue;
    const auto* newest = newest_row(compiled::sequences(), descriptor);
    if (row != nullptr && newest != nullptr && !layer.names_its_version &&
        std::ranges::equal(found->second, sequence_of(*newest).members))
      break;
    return Sequence{found->second, false};
  }
  return row != nullptr ? std::optional(sequence_of(*row)) : std::nullopt;
}

std::shared_ptr<const CodeTable> TableSet::code_table(const Element& element) const {
  if (element.kind != ElementKind::code && element.kind != ElementKind::flag) return nullptr;
  const Descriptor descriptor = element.descriptor;
  auto table = std::make_shared<CodeTable>();
  for (const auto& row : compiled::rows_of(compiled::code_tables(), descriptor)) {
    if ((row.centre != kWmo && row.centre != id_.centre) || compiled::text(row.key) != element.key) continue;
    if (!table->meanings.empty() && row.centre != kWmo) continue;
    table->meanings.clear();
    for (const auto& meaning : compiled::meanings().subspan(row.first, row.count))
      table->meanings.emplace_back(meaning.figure, compiled::text(meaning.text));
  }
  std::map<std::int64_t, std::string> given;
  for (const auto& layer : layers_) {
    const auto found = layer.definitions->meanings.find(descriptor);
    if (applies(layer, descriptor, !table->meanings.empty()) && found != layer.definitions->meanings.end())
      given.insert(found->second.begin(), found->second.end());
  }
  if (!given.empty()) {
    given.insert(table->meanings.begin(), table->meanings.end());
    table->meanings.assign(given.begin(), given.end());
  }
  const bool is_flag = element.kind == ElementKind::flag;
  table->flag_bits = is_flag ? element.width : 0;
  if (is_flag)
    std::erase_if(table->meanings, [&](const auto& bit) { return bit.first < 1 || bit.first > element.width; });
  if (table->meanings.empty()) return nullptr;

  table->name = (is_flag ? "flag_" : "code_") + descriptor.digits();
  const ElementRow* newest = newest_row(compiled::elements(), descriptor);
  if (descriptor.is_local())  // a centre may give it to another element in another version
    table->name += "_" + std::to_string(std::max(id_.centre, 0)) + "_" + std::string(element.key);
  else if (newest != nullptr &&
           (compiled::text(newest->key) != element.key || (is_flag && newest->width != element.width)))
    table->name += "_w" + std::to_string(element.width);
  return table;
}

std::string TableSet::explain_unknown(Descriptor descriptor) const {
  std::string text = "descriptor " + (id_.crex ? descriptor.crex_text() : descriptor.text()) +
                     " is not in master table " + std::to_string(id_.master_version);
  if (id_.master_version > newest_master_version())
    text += " (read as " + std::to_string(newest_master_version()) + ", the newest built in)";
  if (id_.centre >= 0) {
    text += " or local table " + std::to_string(id_.local_version) + " of centre " + std::to_string(id_.centre);
    if (const auto name = centre_name(id_.centre); !name.empty()) text += " (" + std::string(name) + ")";
  }
  return text + "; add the table with METCODES_TABLES";
}

}  // namespace metcodes::tables
