// VALUES: one row a value, in message order.
#include <algorithm>
#include <bitset>
#include <cmath>

#include "codec/observations/layouts/layout.h"
#include "codec/observations/meaning/row_time_and_place.h"
#include "codec/observations/schema/binding.h"
#include "codec/observations/schema/meanings.h"
#include "codec/observations/schema/per_plan.h"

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
  kStationId,
  kPeriodStart,
  kPeriodEnd,
  kSensorHeight,
  kStatistic,
  kChannel,
  kWidth
};

// Classes 1 to 9 describe what follows them, so a run of them gets what is in force after it, and a latitude is never
// paired with the longitude before.
std::vector<bool> find_run_ends(const Plan& plan, const Structure& structure) {
  std::vector<bool> ends(plan.steps.size());
  std::bitset<64> roles;
  std::size_t last = 0;
  for (std::size_t at = 0; at < ends.size(); ++at) {
    const Step& step = plan.steps[at];
    const Role role = structure.steps[at].role;
    const auto bit = static_cast<std::size_t>(role);
    const bool is_coordinate = is_time(role) || is_place(role) || is_level(role);
    if (step.op == Op::operation) continue;
    if (!step.gives_slot() || (is_coordinate && roles[bit])) ends[last] = true;
    if (ends[last]) roles.reset();
    if (!step.gives_slot()) continue;
    roles[bit] = true;
    ends[at] = step.descriptor.x() >= kFirstMeasuredClass || at + 1 == ends.size();
    last = at;
  }
  if (!ends.empty()) ends[last] = true;
  return ends;
}

// What a marker operator makes of the value that it is about.
std::string_view marker_statistic(Descriptor marker, const InForce& in_force) {
  if (marker.x() == kFirstOrderStatistics)
    return in_force.qualifiers().effect().statistic.empty() ? "other" : in_force.qualifiers().effect().statistic;
  return marker.x() == kDifferenceStatistics ? "difference"
         : marker.x() == kSubstitutedValues  ? "substitute"
                                             : "replaced";
}

class ValueRows final : public RowMaker, Placer::Listener {
 public:
  ValueRows(bool with_missing, bool codes_as_text) : with_missing_(with_missing), codes_as_text_(codes_as_text) {}

  void append(const Piece& piece, std::span<Batch* const> batches) override {
    const Message& message = piece.message;
    known_ = &plans_.of(message.plan, [&] { return work_out(message.plan); });
    names_.assign(message.plan->entries.size(), {});
    for (std::uint32_t first = piece.first, end = first + piece.count; first < end;) {
      const Block& block = message.block_of(first);
      const std::uint32_t index = first - block.first_subset, count = std::min(end - first, block.subsets - index);
      route_.start(message, block, known_->structure, index, count);
      route_.record(known_->shortcuts, known_->all_steps);
      for (std::uint32_t subset = 0; subset < count; ++subset) {
        values_.clear();
        values_.reserve(block.slot_count);
        contexts_.clear();
        run_start_ = 0;
        placer_.follow(route_, subset, this);
        add_subset(piece, block, index + subset, *batches[0]);
      }
      first += count;
    }
  }

 private:
  struct Known {
    std::shared_ptr<const Plan> plan;
    Structure structure;
    std::vector<bool> all_steps, run_ends;
    Shortcuts shortcuts;
    std::vector<std::shared_ptr<const tables::CodeTable>> codes;  // by entry
    std::vector<ValueQualifiers> own;                             // by entry
  };
  struct Names {
    std::optional<Cell> name;
    Cell unit = Cell::null();
  };
  /// What neighbouring values share.
  struct Context {
    Placer::Mark mark;
    double pressure, height, channel;
    std::size_t station;
    std::uint64_t changes;
  };
  struct Value {
    double number;
    ValueQualifiers qualifiers;
    std::size_t context = 0;
  };

  Known work_out(const std::shared_ptr<const Plan>& plan) const {
    Known known{plan, Structure(*plan), std::vector<bool>(plan->steps.size(), true)};
    known.run_ends = find_run_ends(*plan, known.structure);
    known.shortcuts = find_shortcuts(*plan, known.structure, known.all_steps);
    for (const tables::Element& element : plan->entries) {
      known.codes.push_back(codes_as_text_ ? plan->tables.code_table(element) : nullptr);
      known.own.push_back(own_qualifiers(element));
    }
    return known;
  }

  void stop(const Route::Event& event, double number) override {
    InForce& in_force = placer_.in_force();
    const Step& step = known_->plan->steps[event.subject];
    Value& value = values_.emplace_back(Value{number});
    if (step.op == Op::marker)
      value.qualifiers.statistic = marker_statistic(step.descriptor, in_force);
    else if (step.op == Op::value && !step.in_quality && step.descriptor.x() >= kFirstMeasuredClass &&
             step.descriptor.x() != kQualifierClass)
      value.qualifiers = in_force.of(known_->structure.steps[event.subject], known_->own[step.entry]);
    if (!known_->run_ends[event.subject]) return;
    if (contexts_.empty() || contexts_.back().changes != placer_.changes())
      contexts_.push_back({placer_.mark(event.subject), in_force.level().pressure(), in_force.level().height(),
                           in_force.qualifiers().channel(), in_force.station(), placer_.changes()});
    for (; run_start_ < values_.size(); ++run_start_) values_[run_start_].context = contexts_.size() - 1;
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

  void add_subset(const Piece& piece, const Block& block, std::uint32_t index, Batch& batch) {
    const Known& known = *known_;
    const Plan& plan = *known.plan;
    const std::span<const Slot> slots = piece.message.slots_of(block);
    station_ids_.assign(1, Cell::null());
    station_ids_.resize(placer_.in_force().station() + 1);
    std::ranges::transform(placer_.in_force().stations(), station_ids_.begin(), [&](const Station& station) {
      const std::string id = station.id(piece.message, index, placer_.in_force().qualifiers().effect().wmo_number);
      return id.empty() ? Cell::null() : batch.add_text(id);
    });
    for (std::uint32_t at = 0, rows = 0; at < slots.size(); ++at) {
      const Slot& slot = slots[at];
      const Cell value = Cell::of_number(values_[at].number);
      Cell text = slot.is_text ? batch.add_text(piece.message, slot, index) : Cell::null();
      if (value.is_null() && text.is_null() && !with_missing_) continue;
      if (!piece.window.holds(rows++)) continue;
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
      put(kPosition, Cell::of_number(at + 1));
      put(kDescriptor, Cell::of_number(step.descriptor.code()));
      put(kName, names.name.value_or(Cell::null()));
      put(kValue, value);
      put(kText, text);
      put(kUnit, names.unit);
      if (qualifies) put(kQualifies, Cell::of_number(slot.about + 1));
      const Value& target = values_[qualifies ? slot.about : at];
      put_in_force(target, (step.op == Op::marker ? values_[at] : target).qualifiers.statistic, row, batch);
    }
  }

  void put_in_force(const Value& value, std::string_view statistic, std::size_t row, Batch& batch) {
    const auto put = [&](std::size_t column, Cell cell) { batch.cells(column)[row] = cell; };
    const Context& context = contexts_[value.context];
    const Period& period = value.qualifiers.period;
    const Time time = placer_.time_of(context.mark);
    batch.mutable_points()[row] = placer_.point_of(context.mark);
    put(kTimeColumn, Cell::of_time(time));
    put(kPressure, Cell::of_number(context.pressure));
    put(kHeight, Cell::of_number(context.height));
    put(kStationId, station_ids_[context.station]);
    put(kPeriodStart, Cell::of_time(period.at(period.start, time)));
    put(kPeriodEnd, Cell::of_time(period.at(period.end, time)));
    put(kSensorHeight, Cell::of_number(value.qualifiers.sensor_height));
    if (!statistic.empty()) put(kStatistic, batch.add_text(statistic));
    put(kChannel, Cell::of_number(context.channel));
  }

  bool with_missing_, codes_as_text_;
  PerPlan<Known> plans_;
  const Known* known_ = nullptr;
  Route route_;
  Placer placer_;
  std::vector<Value> values_;  // of the subset in hand, by slot
  std::vector<Context> contexts_;
  std::vector<Cell> station_ids_;
  std::size_t run_start_ = 0;  // the first value that has no context yet
  std::vector<Names> names_;   // by entry, in the batch being filled
};

class ValuesLayout final : public Layout {
 public:
  ValuesLayout(bool with_missing, bool codes_as_text) : with_missing_(with_missing), codes_as_text_(codes_as_text) {}

  std::size_t values_per_batch() const override { return 32 << 10; }
  bool cuts_subsets() const override { return true; }
  std::size_t bytes_per_value() const override { return 320; }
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
    table.add({"station_id", ColumnType::text, "Station identifier"});
    table.add({"period_start", ColumnType::time, "Start of the period in force (UTC)"});
    table.add({"period_end", ColumnType::time, "End of the period in force (UTC)"});
    table.add({"sensor_height", ColumnType::real, "Height of the sensor above the ground or water", "m"});
    table.add({"statistic", ColumnType::text, "Statistic"});
    table.add({"channel", ColumnType::integer, "Channel"});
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
