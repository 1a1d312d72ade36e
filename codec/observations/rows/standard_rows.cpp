#include "codec/observations/rows/standard_rows.h"

#include <algorithm>
#include <cmath>

#include "codec/observations/rows/standard_shapes.h"

namespace metcodes::standard {
namespace {

constexpr double kUnfilled = std::numeric_limits<double>::infinity();
constexpr std::size_t kNoStation = ~std::size_t{0};

std::uint64_t bit_of(std::size_t column) { return std::uint64_t{1} << column % 64; }

}  // namespace

void RowBuilder::start(const Binding& binding, const Target& target, const Route& route, std::uint32_t subset,
                       Placer& placer, Batch& texts) {
  const Layer& layer = layers()[target.layer];
  if (layer_ != &layer) {
    held_columns_.clear();
    for (std::size_t column = kTemplateColumn + 1; column < layer.roles.size(); ++column)
      if (layer.roles[column].kind == ColumnRole::Kind::held) held_columns_.push_back(column);
    held_.resize(layer.roles.size());
  }
  binding_ = &binding;
  target_ = &target;
  layer_ = &layer;
  route_ = &route;
  placer_ = &placer;
  texts_ = &texts;
  subset_ = subset;
  out_.width = layer.roles.size();
  out_.rows.clear();
  out_.cells.clear();
  out_.anchors.clear();
  if (!out_.outlines.empty()) out_.outlines.clear();
  ranks_.clear();
  drafts_.clear();
  filled_.clear();
  last_draft_.assign(target.stretches.size(), 0);
  for (const std::size_t column : held_columns_) held_[column] = {Cell::null(), Cell::null(), kUnfilled, kUnfilled};
  held_so_far_ = 0;
  station_id_.first = kNoStation;
  label_ = Cell::null();
}

void RowBuilder::take(const Action& action, const Route::Event& event, double value) {
  InForce& in_force = placer_->in_force();
  const Slot& slot = route_->slot(event.index);
  const Candidate candidate{value, in_force.of(binding_->structure().steps[event.subject], action.own), in_force};
  if (action.stretch == Action::kNoStretch) {
    if (action.rule->about.empty()) return hold(action, slot, candidate);
    const auto found = std::ranges::lower_bound(filled_, slot.about, {}, [](const auto& entry) { return entry.first; });
    if (found != filled_.end() && found->first == slot.about &&
        action.rule->about.contains(binding_->plan().element(binding_->plan().steps[route_->slot(slot.about).step])))
      fill(found->second, action, event, candidate);
    return;
  }
  const std::size_t index = draft_for(action.stretch, event.subject);
  Draft& draft = drafts_[index];
  if (action.is_measured && !std::exchange(draft.is_anchored, true)) take_in_force(index, event.subject);
  if (action.rule != nullptr) return fill(index, action, event, candidate);
  draft.has_value |= !std::isnan(value) && in_force.place_standing() != Standing::other;
  if (target_->report->shape == Report::Shape::arms &&
      binding_->structure().steps[event.subject].role == Role::longitude)
    out_.anchors.emplace_back(event.subject, in_force.point());
}

std::size_t RowBuilder::draft_for(std::uint32_t stretch, std::uint32_t step) {
  const std::uint32_t row = placer_->open_row(binding_->structure().groups[target_->stretches[stretch].group].depth);
  std::size_t& last = last_draft_[stretch];
  if (last != 0 && drafts_[last - 1].group_row == row) return last - 1;
  drafts_.push_back({stretch, row});
  last = drafts_.size();
  out_.cells.resize(last * out_.width);
  std::ranges::fill(std::span(out_.cells).last(out_.width), Cell::null());
  ranks_.resize(last * out_.width, kUnfilled);
  // A level may come to no measured value, if those are in an optional group.
  if (layer_->keeps != Layer::Keeps::value) take_in_force(last - 1, step);
  return last - 1;
}

// A row has what is in force at its first measured value.
void RowBuilder::take_in_force(std::size_t index, std::uint32_t step) {
  InForce& in_force = placer_->in_force();
  const Candidate here{kMissing, {}, in_force};
  Draft& draft = drafts_[index];
  if (!target_->stretches[draft.stretch].is_whole_row) draft.mark = placer_->mark(step);
  draft.station = in_force.station();
  draft.held_before = held_so_far_;
  draft.is_wanted = meets(target_->report->conditions, here);
  for (const std::size_t column : held_columns_) {
    out_.cells[index * out_.width + column] = held_[column].now;
    ranks_[index * out_.width + column] = held_[column].rank;
  }
  for (const Rule* rule : target_->facts) {
    const auto [from, to] = in_force.time_range();
    const Cell cell = rule->fact == Fact::channel      ? Cell::of_number(in_force.qualifiers().channel())
                      : rule->fact == Fact::height     ? Cell::of_number(in_force.level().height())
                      : rule->fact == Fact::time       ? Cell::of_time(in_force.time())
                      : rule->fact == Fact::valid_from ? Cell::of_time(from)
                      : rule->fact == Fact::valid_to   ? Cell::of_time(to)
                                                       : Cell::null();
    if (cell.is_null() || !meets(rule->conditions, here)) continue;
    // It replaces what was in force when the row began.
    const double rank = rank_of(*rule, here);
    if (ranks_[index * out_.width + rule->column] == rank) ranks_[index * out_.width + rule->column] = kUnfilled;
    offer(index, *rule, cell, rank);
  }
}

Cell RowBuilder::cell_of(const Action& action, const Slot& slot, const Candidate& candidate) {
  if (!slot.is_text) return convert(action, candidate, *texts_);
  const Cell text = texts_->add_text(route_->message(), slot, subset_);
  return text.is_null() || action.rule->conversion != Conversion::text ? text : texts_->add_text(action.rule->text);
}

void RowBuilder::hold(const Action& action, const Slot& slot, const Candidate& candidate) {
  Held& held = held_[action.rule->column];
  const std::uint32_t group = binding_->structure().steps[slot.step].group;
  const double rank = rank_of(*action.rule, candidate);
  const Cell cell = meets(action.rule->conditions, candidate) ? cell_of(action, slot, candidate) : Cell::null();
  held_so_far_ |= bit_of(action.rule->column);
  if (cell.is_null() ? rank == held.rank : rank <= held.rank) {
    held.now = cell;
    held.rank = cell.is_null() ? kUnfilled : rank;
  }
  // Within a group's row, it may also follow the values.
  if (!drafts_.empty()) {
    const Stretch& stretch = target_->stretches[drafts_.back().stretch];
    const std::uint32_t depth = binding_->structure().groups[stretch.group].depth;
    const bool is_open = depth != 0 && depth <= binding_->structure().groups[group].depth &&
                         placer_->open_row(depth) == drafts_.back().group_row;
    if (stretch.is_whole_row && is_open &&
        out_.cells[(drafts_.size() - 1) * out_.width + action.rule->column].is_null())
      offer(drafts_.size() - 1, *action.rule, cell, rank);
  }
  if (!cell.is_null() && rank < held.first_rank) {
    held.first = cell;
    held.first_rank = rank;
  }
}

void RowBuilder::fill(std::size_t index, const Action& action, const Route::Event& event, const Candidate& candidate) {
  const Rule& rule = *action.rule;
  const Slot& slot = route_->slot(event.index);
  if ((!rule.counter && !slot.is_text && std::isnan(candidate.value)) || !meets(rule.conditions, candidate) ||
      !has_right_statistic(action, candidate))
    return;
  const std::size_t at = index * out_.width + rule.column;
  if (rule.counter) {
    std::uint8_t& count = drafts_[index].counters[*rule.counter];
    if (rule.conversion == Conversion::withdraw) {
      count = 0;
      out_.cells[at] = Cell::null();
      ranks_[at] = kUnfilled;
      return;
    }
    if (count == std::numeric_limits<std::uint8_t>::max()) return;
    if (++count != (rule.occurrence_from ? candidate.in_force.qualifiers()[*rule.occurrence_from] : rule.occurrence))
      return;
  }
  const double rank = rank_of(rule, candidate);
  if (rank >= ranks_[at]) return;
  const Cell cell = cell_of(action, slot, candidate);
  if (cell.is_null()) return;
  offer(index, rule, cell, rank);
  drafts_[index].has_value |= action.is_measured;
  if (binding_->has_values_about_others() && rule.about.empty()) filled_.emplace_back(event.index, index);
}

void RowBuilder::offer(std::size_t draft, const Rule& rule, Cell cell, double rank) {
  const std::size_t at = draft * out_.width + rule.column;
  if (cell.is_null() || rank >= ranks_[at]) return;
  out_.cells[at] = cell;
  ranks_[at] = rank;
}

// Those that can be known only when the subset has ended.
Cell RowBuilder::late_fact(const Rule& rule, const Draft& draft, Time time) {
  const InForce& in_force = placer_->in_force();
  const Time base = placer_->base_time();
  switch (rule.fact) {
    case Fact::base_time:
      return Cell::of_time(base);
    case Fact::lead_hours:
      return time == kNoTime || base == kNoTime ? Cell::null()
                                                : Cell::of_number(static_cast<double>(time - base) / kHour);
    case Fact::label:
      if (label_.is_null() && !target_->report->label.empty()) label_ = texts_->add_text(target_->report->label);
      return label_;
    case Fact::station:
      if (in_force.stations().empty()) return Cell::null();
      if (station_id_.first != draft.station) {
        const std::string id = in_force.stations()[draft.station].id(route_->message(), subset_,
                                                                     in_force.qualifiers().effect().wmo_number);
        station_id_ = {draft.station, id.empty() ? Cell::null() : texts_->add_text(id)};
      }
      return station_id_.second;
    default:
      return Cell::null();
  }
}

bool RowBuilder::is_kept(std::size_t index) const {
  const Draft& draft = drafts_[index];
  if (!draft.is_wanted) return false;
  if (draft.has_value || target_->stretches[draft.stretch].is_always_kept) return true;
  if (layer_->keeps != Layer::Keeps::level && layer_->keeps != Layer::Keeps::profile) return false;
  for (std::size_t column = 0; column < out_.width; ++column)
    if (layer_->roles[column].kind == ColumnRole::Kind::coordinate &&
        !out_.cells[index * out_.width + column].is_null())
      return true;
  return false;
}

SubsetRows& RowBuilder::finish() {
  // A report is a row even if none of the replications with its values has a turn.
  if (target_->stretches[0].is_always_kept && last_draft_[0] == 0) draft_for(0, 0);
  const Candidate here{kMissing, {}, placer_->in_force()};
  for (std::size_t index = 0; index < drafts_.size(); ++index) {
    if (!is_kept(index)) continue;
    const Draft& draft = drafts_[index];
    const Stretch& stretch = target_->stretches[draft.stretch];
    const Placer::Rows& own = placer_->rows()[draft.group_row];
    const bool has_outline = own.outline >= 0 && layer_->table.geometry == GeometryType::any;
    const SubsetRows::Row row =
        stretch.is_whole_row
            ? SubsetRows::Row{own.time, own.point, has_outline ? &placer_->outline(own.outline) : nullptr, own.parent,
                              index * out_.width}
            : SubsetRows::Row{placer_->time_of(draft.mark), placer_->point_of(draft.mark), nullptr, own.parent,
                              index * out_.width};
    out_.rows.push_back(row);
    // What describes a row may also come after it.
    for (const std::size_t column : held_columns_) {
      const std::size_t at = row.first_cell + column;
      const bool is_whole_subset = stretch.is_whole_row && stretch.group == 0;
      if (((draft.held_before & bit_of(column)) == 0 || is_whole_subset) && held_[column].first_rank < ranks_[at]) {
        out_.cells[at] = held_[column].first;
        ranks_[at] = held_[column].first_rank;
      }
    }
    for (const Rule* rule : target_->facts)
      if (const Cell cell = late_fact(*rule, draft, row.time); !cell.is_null() && meets(rule->conditions, here))
        offer(index, *rule, cell, rank_of(*rule, here));
  }
  give_shape(target_->report->shape, *layer_, *texts_, out_);
  return out_;
}

}  // namespace metcodes::standard
