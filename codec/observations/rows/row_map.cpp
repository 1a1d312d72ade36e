#include "codec/observations/rows/row_map.h"

#include <algorithm>

namespace metcodes {

// Counts rows and, if the plan has an annex, notes the home of every slot.
class FloorPlanner::Visitor {
 public:
  Visitor(FloorPlanner& planner, const Binding& binding, std::span<const Slot> slots, FloorPlan& plan)
      : planner_(planner),
        binding_(binding),
        structure_(binding.structure()),
        slots_(slots),
        plan_(plan),
        houses_(binding.plan().has_annex) {}

  void values(std::uint32_t step, std::uint32_t slot, std::uint32_t count) {
    if (!houses_) return;
    const std::uint32_t table = binding_.table(structure_.steps[step].group);
    house(slot, count, table, plan_.rows[table] - 1, binding_.plan().steps[step].annex);
  }

  bool skip(std::uint32_t loop, std::uint32_t turns, std::uint32_t slot) {
    const StepMeaning& meaning = structure_.steps[loop];
    if (!structure_.is_group(loop)) {
      values(loop, slot, turns * meaning.run);
      return true;
    }
    const std::uint32_t table = binding_.table(meaning.group);
    for (std::uint32_t turn = 0; houses_ && turn < turns; ++turn)
      house(slot + turn * meaning.run, meaning.run, table, plan_.rows[table] + turn, binding_.plan().steps[loop].annex);
    plan_.rows[table] += turns;
    note_rows(table, turns);
    return true;
  }

  void enter(std::uint32_t group) { planner_.row_at_entry_[binding_.table(group)] = plan_.rows[binding_.table(group)]; }
  void open_row(std::uint32_t group) { ++plan_.rows[binding_.table(group)]; }
  void close_row(std::uint32_t /*group*/) {}
  void increment(std::uint32_t /*step*/, std::uint32_t /*slot*/, std::uint32_t /*at*/) {}
  void leave(std::uint32_t group) {
    const std::uint32_t table = binding_.table(group);
    note_rows(table, plan_.rows[table] - planner_.row_at_entry_[table]);
  }

 private:
  void house(std::uint32_t first, std::uint32_t count, std::uint32_t table, std::uint32_t row, bool is_annex) {
    Home* const homes = planner_.homes_.data();
    const std::uint32_t* const columns = binding_.columns();
    for (std::uint32_t slot = first; slot < first + count; ++slot)
      homes[slot] = {table, row, columns[slots_[slot].step]};
    for (std::uint32_t slot = first; is_annex && slot < first + count; ++slot)
      if (binding_.annex_kind(slots_[slot].step) != Binding::kNoColumn) plan_.annex.emplace_back().slot = slot;
  }

  void note_rows(std::uint32_t table, std::uint32_t rows) {
    plan_.most_rows_per_parent[table] = std::max(plan_.most_rows_per_parent[table], rows);
  }

  FloorPlanner& planner_;
  const Binding& binding_;
  const Structure& structure_;
  std::span<const Slot> slots_;
  FloorPlan& plan_;
  bool houses_;
};

// The replication factors settle which step each slot has, and the bit-maps the rest.
const FloorPlan& FloorPlanner::plan(const Message& message, const Block& block, Binding& binding, std::size_t tables) {
  constexpr std::uint32_t kMostSlots = 4096, kGoldenRatio = 0x9e3779b1;
  const std::span<const std::uint32_t> choices = message.choices_of(block);
  const std::span<const Slot> slots = message.slots_of(block);
  std::uint32_t hash = block.slot_count * kGoldenRatio;
  for (const std::uint32_t choice : choices) hash = (hash + choice) * kGoldenRatio;
  Memory& memory = block.slot_count > kMostSlots ? large_ : memories_[(hash >> 24) % memories_.size()];
  const auto is_alike = [&](const FloorPlan::Lodger& lodger) { return slots[lodger.slot].about == lodger.about; };
  if (memory.binding != &binding || !std::ranges::equal(memory.choices, choices) ||
      !std::ranges::all_of(memory.plan.annex, is_alike)) {
    memory.binding = nullptr;
    draw(message, block, binding, tables, memory.plan);
    memory.choices.assign(choices.begin(), choices.end());
    memory.binding = &binding;
  }
  return memory.plan;
}

void FloorPlanner::forget() {
  for (Memory& memory : memories_) memory.binding = nullptr;
  large_.binding = nullptr;
}

void FloorPlanner::draw(const Message& message, const Block& block, Binding& binding, std::size_t tables,
                        FloorPlan& plan) {
  plan.rows.assign(tables, 0);
  plan.most_rows_per_parent.assign(tables, 0);
  plan.rows[binding.table(0)] = 1;
  plan.annex.clear();
  row_at_entry_.resize(tables);
  const bool has_annex = binding.plan().has_annex;
  if (has_annex && homes_.size() < block.slot_count) homes_.resize(block.slot_count);
  Visitor visitor(*this, binding, message.slots_of(block), plan);
  walker_.walk(message, block, binding.structure(), visitor);
  if (has_annex) house_annex(message.slots_of(block), binding, plan);
}

// A value about an element goes beside it, numbered by the bit-map sections that have had its kind. Any other
// stays in the row that holds it.
void FloorPlanner::house_annex(std::span<const Slot> slots, Binding& binding, FloorPlan& plan) {
  const Structure& structure = binding.structure();
  about_tallies_.assign(binding.annex_kinds(), {});
  loose_tallies_.assign(binding.annex_kinds(), {});
  // An associated field comes before the element that it is about, so those come last.
  for (const bool associated : {false, true}) {
    for (FloorPlan::Lodger& lodger : plan.annex) {
      const Slot& slot = slots[lodger.slot];
      const Step& step = binding.plan().steps[slot.step];
      if ((step.op == Op::associated) != associated) continue;
      Home home = homes_[lodger.slot];
      const bool is_about = slot.about != Slot::kNone && homes_[slot.about].column != Binding::kNoColumn;
      Tally& tally = (is_about ? about_tallies_ : loose_tallies_)[binding.annex_kind(slot.step)];
      if (tally.table != home.table || tally.row != home.row) tally = {0, home.table, home.row};
      const std::uint32_t section = structure.steps[slot.step].section;
      if (!is_about || tally.number == 0 || slot.about <= tally.last_target || section != tally.last_section)
        ++tally.number;
      tally.last_target = slot.about;
      tally.last_section = section;
      if (is_about) home = homes_[slot.about];
      home.column = binding.annex_column(slot.step, associated ? step.count + 1 : tally.number, home.table,
                                         is_about ? home.column : Binding::kNoColumn);
      lodger.about = slot.about;
      lodger.home = homes_[lodger.slot] = home;
    }
  }
}

}  // namespace metcodes
