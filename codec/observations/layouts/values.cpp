// VALUES: one row a value, in message order.
#include <algorithm>
#include <cmath>

#include "codec/observations/layouts/layout.h"
#include "codec/observations/layouts/locator.h"
#include "codec/observations/layouts/meanings.h"
#include "codec/observations/schema/binding.h"

namespace metcodes {
namespace {

enum ValuesColumn : std::uint8_t {
  kPosition = kTimeColumn + 1,
  kDescriptor,
  kName,
  kValue,
  kText,
  kUnit,
  kQualifies,
  kPressure,
  kHeight,
  kWidth
};

class ValueRows final : public RowMaker {
 public:
  ValueRows(bool with_missing, bool codes_as_text) : with_missing_(with_missing), codes_as_text_(codes_as_text) {}

  void append(const Piece& piece, std::span<Batch* const> batches) override {
    const Message& message = piece.message;
    Known& known = know(message.plan);
    names_.assign(message.plan->entries.size(), {});
    for (std::uint32_t first = piece.first, end = first + piece.count; first < end;) {
      const Block& block = message.block_of(first);
      const std::uint32_t index = first - block.first_subset, count = std::min(end - first, block.subsets - index);
      const std::span<const Slot> slots = message.slots_of(block);
      numbers_.resize(slots.size() * count);
      for (std::size_t slot = 0; slot < slots.size(); ++slot)
        if (slots[slot].is_text)
          std::fill_n(&numbers_[slot * count], count, kMissing);
        else
          message.numbers(slots[slot], index, std::span(numbers_).subspan(slot * count, count));
      for (std::uint32_t subset = 0; subset < count; ++subset)
        add_subset(piece, block, known, index + subset, &numbers_[subset], count, *batches[0]);
      first += count;
    }
  }

 private:
  struct Known {
    std::shared_ptr<const Plan> plan;
    Structure structure;
    std::vector<std::shared_ptr<const tables::CodeTable>> codes;  // by entry
  };
  struct Names {
    std::optional<Cell> name;
    Cell unit = Cell::null();
  };

  Known& know(const std::shared_ptr<const Plan>& plan) {
    if (const auto found = known_.find(plan.get()); found != known_.end()) return found->second;
    std::erase_if(known_, [](const auto& entry) { return entry.second.plan.use_count() == 1; });
    Known known{plan, Structure(*plan)};
    for (const tables::Element& element : plan->entries)
      known.codes.push_back(codes_as_text_ ? plan->tables.code_table(element) : nullptr);
    return known_.emplace(plan.get(), std::move(known)).first->second;
  }

  const Names& names_of(const Plan& plan, const Step& step, Batch& batch) {
    Names& names = names_[step.entry];
    const tables::Element& element = plan.element(step);
    if (!names.name)
      names = {batch.add_text(element.key), element.unit.empty() ? Cell::null() : batch.add_text(element.unit)};
    return names;
  }

  // "air_temperature_statistic", in the unit of what it is about.
  Names names_of_operator(const Plan& plan, const Step& step, const Step* about, Batch& batch) {
    const std::string_view key = operator_name(step.descriptor).first;
    if (about == nullptr) return {batch.add_text(key)};
    return {batch.add_text(std::string(plan.element(*about).key).append("_").append(key)),
            step.op == Op::marker ? names_of(plan, *about, batch).unit : Cell::null()};
  }

  void add_subset(const Piece& piece, const Block& block, const Known& known, std::uint32_t index,
                  const double* numbers, std::size_t stride, Batch& batch) {
    const Plan& plan = *known.plan;
    const std::span<const Slot> slots = piece.message.slots_of(block);
    const auto whereabouts = locator_.locate(piece.message, block, known.structure, numbers, stride);
    for (std::uint32_t at = 0; at < slots.size(); ++at) {
      const Slot& slot = slots[at];
      const Cell value = Cell::of_number(numbers[at * stride]);
      Cell text = slot.is_text ? batch.add_text(piece.message, slot, index) : Cell::null();
      if (value.is_null() && text.is_null() && !with_missing_) continue;
      const Step& step = plan.steps[slot.step];
      const bool qualifies = slot.about != Slot::kNone, is_element = step.op <= Op::quality;
      const Step* const about = qualifies                  ? &plan.steps[slots[slot.about].step]
                                : step.op == Op::reference ? &step
                                                           : nullptr;
      const Names names = is_element ? names_of(plan, step, batch) : names_of_operator(plan, step, about, batch);
      if (is_element && known.codes[step.entry] && !value.is_null())
        text = batch.add_text(meaning_of(*known.codes[step.entry], value.integer<std::int64_t>()));

      const std::size_t row = batch.add_rows(1, kWidth);
      const auto put = [&](std::size_t column, Cell cell) { batch.cells(column)[row] = cell; };
      put(kMessageColumn, Cell::of_number(static_cast<double>(piece.label.number)));
      put(kMessageIdColumn, Cell::of_whole(piece.label.id));
      put(kSubsetColumn, Cell::of_number(block.first_subset + index + 1));
      put(kTimeColumn, Cell::of_time(whereabouts[at].time));
      put(kPosition, Cell::of_number(at + 1));
      put(kDescriptor, Cell::of_number(step.descriptor.code()));
      put(kName, names.name.value_or(Cell::null()));
      put(kValue, value);
      put(kText, text);
      put(kUnit, names.unit);
      if (qualifies) put(kQualifies, Cell::of_number(slot.about + 1));
      put(kPressure, Cell::of_number(whereabouts[at].pressure));
      put(kHeight, Cell::of_number(whereabouts[at].height));
      batch.mutable_points()[row] = whereabouts[at].point;
    }
  }

  bool with_missing_, codes_as_text_;
  std::unordered_map<const Plan*, Known> known_;
  Locator locator_;
  std::vector<double> numbers_;  // by slot, then by subset
  std::vector<Names> names_;     // by entry, in the batch being filled
};

class ValuesLayout final : public Layout {
 public:
  ValuesLayout(bool with_missing, bool codes_as_text) : with_missing_(with_missing), codes_as_text_(codes_as_text) {}

  std::size_t values_per_batch() const override { return 32 << 10; }
  std::size_t admit(const Message& /*message*/) override { return 0; }

  void count(const Message& message, const Block& block, std::uint32_t first, std::uint32_t subsets,
             std::vector<std::uint64_t>& rows) override {
    rows.resize(1);
    numbers_.resize(subsets);
    for (const Slot& slot : message.slots_of(block)) {
      if (with_missing_ || (!slot.is_text && !slot.varies())) {
        rows[0] += with_missing_ || !std::isnan(slot.value) ? subsets : 0;
      } else if (slot.is_text) {
        for (std::uint32_t index = first; index < first + subsets; ++index, text_.clear())
          rows[0] += message.text(slot, index, text_) ? 1 : 0;
      } else {
        message.numbers(slot, first, numbers_);
        rows[0] += std::ranges::count_if(numbers_, [](double number) { return !std::isnan(number); });
      }
    }
  }

  std::vector<Layer> layers(std::vector<std::string>& /*warnings*/) override {
    Table table;
    table.name = "values";
    table.title = "Values";
    table.add_fixed_columns();
    table.add({"position", ColumnType::integer, "Number of the value in its subset"});
    table.add({"descriptor", ColumnType::integer, "Descriptor (FXXYYY)"});
    table.add({"name", ColumnType::text, "Name"});
    table.add({"value", ColumnType::real, "Value"});
    table.add({"text", ColumnType::text, "Text"});
    table.add({"unit", ColumnType::text, "Unit"});
    table.add({"qualifies", ColumnType::integer, "Position of the value that this one is about"});
    table.add({"pressure", ColumnType::real, "Pressure in force", "Pa"});
    table.add({"height", ColumnType::real, "Height in force", "m"});
    Layer layer(table);
    layer.sources = {{0, 0}};
    return {layer};
  }

  std::unique_ptr<RowMaker> row_maker() const override {
    return std::make_unique<ValueRows>(with_missing_, codes_as_text_);
  }

 private:
  bool with_missing_, codes_as_text_;
  std::vector<double> numbers_;
  std::string text_;
};

}  // namespace

std::unique_ptr<Layout> values_layout(bool with_missing, bool codes_as_text) {
  return std::make_unique<ValuesLayout>(with_missing, codes_as_text);
}

}  // namespace metcodes
