#include "codec/observations/rows/row_map.h"

#include <algorithm>

namespace metcodes {

// Counts rows and, if the plan has quality information, notes the address of every slot.
class RowMapper::Visitor {
 public:
  Visitor(RowMapper& mapper, const Binding& binding, std::span<const Slot> slots, RowMap& map)
      : mapper_(mapper),
        binding_(binding),
        structure_(binding.structure()),
        slots_(slots),
        map_(map),
        has_quality_(binding.plan().has_quality) {}

  void values(std::uint32_t step, std::uint32_t slot, std::uint32_t count) {
    if (!has_quality_) return;
    const std::uint32_t table = binding_.table(structure_.steps[step].group);
    note_addresses(slot, count, table, map_.rows[table] - 1, binding_.plan().steps[step].in_quality);
  }

  bool skip(std::uint32_t loop, std::uint32_t turns, std::uint32_t slot) {
    const StepMeaning& meaning = structure_.steps[loop];
    const std::uint32_t run = binding_.shortcuts()[loop].run;
    if (!structure_.is_group(loop)) {
      values(loop, slot, turns * run);
      return true;
    }
    const std::uint32_t table = binding_.table(meaning.group);
    for (std::uint32_t turn = 0; has_quality_ && turn < turns; ++turn)
      note_addresses(slot + turn * run, run, table, map_.rows[table] + turn, binding_.plan().steps[loop].in_quality);
    map_.rows[table] += turns;
    note_rows(table, turns);
    return true;
  }

  void enter(std::uint32_t group) { mapper_.row_at_entry_[binding_.table(group)] = map_.rows[binding_.table(group)]; }
  void open_row(std::uint32_t group) { ++map_.rows[binding_.table(group)]; }
  void close_row(std::uint32_t /*group*/) {}
  void increment(std::uint32_t /*step*/, std::uint32_t /*slot*/, std::uint32_t /*at*/) {}
  void leave(std::uint32_t group) {
    const std::uint32_t table = binding_.table(group);
    note_rows(table, map_.rows[table] - mapper_.row_at_entry_[table]);
  }

 private:
  void note_addresses(std::uint32_t first, std::uint32_t count, std::uint32_t table, std::uint32_t row,
                      bool is_quality) {
    CellAddress* const addresses = mapper_.addresses_.data();
    const std::uint32_t* const columns = binding_.columns();
    for (std::uint32_t slot = first; slot < first + count; ++slot)
      addresses[slot] = {table, row, columns[slots_[slot].step]};
    if (!is_quality) return;
    std::size_t found = map_.quality.size();
    map_.quality.resize(found + count);
    RowMap::QualityValue* const quality = map_.quality.data();
    for (std::uint32_t slot = first; slot < first + count; ++slot) {
      quality[found].slot = slot;
      found += binding_.quality_kind(slots_[slot].step) != Binding::kNoColumn ? 1 : 0;
    }
    map_.quality.resize(found);
  }

  void note_rows(std::uint32_t table, std::uint32_t rows) {
    map_.most_rows_per_parent[table] = std::max(map_.most_rows_per_parent[table], rows);
  }

  RowMapper& mapper_;
  const Binding& binding_;
  const Structure& structure_;
  std::span<const Slot> slots_;
  RowMap& map_;
  bool has_quality_;
};

// The replication factors settle which step each slot has, and the bit-maps the rest.
const RowMap& RowMapper::map_of(const Message& message, const Block& block, Binding& binding, std::size_t tables) {
  constexpr std::uint32_t kMostSlots = 4096, kGoldenRatio = 0x9e3779b1;
  const std::span<const std::uint32_t> choices = message.choices_of(block);
  const std::span<const Slot> slots = message.slots_of(block);
  std::uint32_t hash = block.slot_count * kGoldenRatio;
  for (const std::uint32_t choice : choices) hash = (hash + choice) * kGoldenRatio;
  Memory& memory = block.slot_count > kMostSlots ? large_ : memories_[(hash >> 24) % memories_.size()];
  const auto is_alike = [&](const RowMap::QualityValue& quality) { return slots[quality.slot].about == quality.about; };
  if (memory.binding != &binding || !std::ranges::equal(memory.choices, choices) ||
      !std::ranges::all_of(memory.map.quality, is_alike)) {
    memory.binding = nullptr;
    work_out(message, block, binding, tables, memory.map);
    memory.choices.assign(choices.begin(), choices.end());
    memory.binding = &binding;
  }
  return memory.map;
}

void RowMapper::forget() {
  for (Memory& memory : memories_) memory.binding = nullptr;
  large_.binding = nullptr;
}

void RowMapper::work_out(const Message& message, const Block& block, Binding& binding, std::size_t tables,
                         RowMap& map) {
  map.rows.assign(tables, 0);
  map.most_rows_per_parent.assign(tables, 0);
  map.rows[binding.table(0)] = 1;
  map.quality.clear();
  row_at_entry_.resize(tables);
  const bool has_quality = binding.plan().has_quality;
  if (has_quality && addresses_.size() < block.slot_count) addresses_.resize(block.slot_count);
  Visitor visitor(*this, binding, message.slots_of(block), map);
  walker_.walk(message, block, binding.structure(), binding.shortcuts(), visitor);
  if (has_quality) map_quality(message.slots_of(block), binding, map);
}

// A value about an element goes beside it, numbered by the bit-map sections that have had its kind. Any other
// stays in the row that holds it.
void RowMapper::map_quality(std::span<const Slot> slots, Binding& binding, RowMap& map) {
  const Structure& structure = binding.structure();
  about_tallies_.assign(binding.quality_kinds(), {});
  loose_tallies_.assign(binding.quality_kinds(), {});
  // An associated field comes before the element that it is about, so those come last.
  bool has_associated = false;
  for (const bool associated : {false, true}) {
    if (associated && !has_associated) break;
    for (RowMap::QualityValue& quality : map.quality) {
      const Slot& slot = slots[quality.slot];
      const Step& step = binding.plan().steps[slot.step];
      has_associated |= step.op == Op::associated;
      if ((step.op == Op::associated) != associated) continue;
      CellAddress address = addresses_[quality.slot];
      const bool is_about = slot.about != Slot::kNone && addresses_[slot.about].column != Binding::kNoColumn;
      Tally& tally = (is_about ? about_tallies_ : loose_tallies_)[binding.quality_kind(slot.step)];
      if (tally.table != address.table || tally.row != address.row) tally = {0, address.table, address.row};
      const std::uint32_t section = structure.steps[slot.step].section;
      if (!is_about || tally.number == 0 || slot.about <= tally.last_target || section != tally.last_section)
        ++tally.number;
      tally.last_target = slot.about;
      tally.last_section = section;
      if (is_about) address = addresses_[slot.about];
      address.column = binding.quality_column(slot.step, associated ? step.count + 1 : tally.number, address.table,
                                              is_about ? address.column : Binding::kNoColumn);
      quality.about = slot.about;
      quality.address = addresses_[quality.slot] = address;
    }
  }
}

}  // namespace metcodes
