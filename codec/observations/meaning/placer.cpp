#include "codec/observations/meaning/placer.h"

#include <cmath>
#include <utility>

#include "codec/observations/meaning/geometry.h"

namespace metcodes {
namespace {

constexpr std::uint32_t kPastAll = ~std::uint32_t{0};
constexpr double kLine = 1, kArea = 2, kVolume = 3;  // code table 0 08 007

}  // namespace

void Placer::start(const Message& message, const Structure& structure, std::uint32_t first, std::uint32_t subsets) {
  message_ = &message;
  structure_ = &structure;
  first_ = first;
  subsets_ = subsets;
  events_.clear();
  values_.clear();
}

void Placer::apply(std::uint32_t step, const Slot& slot, std::uint32_t at) {
  const std::size_t index = values_.size();
  events_.push_back({Kind::apply, step, static_cast<std::uint32_t>(index), at});
  if (subsets_ == 1 && !slot.varies()) return values_.push_back(slot.value);
  values_.resize(index + subsets_);
  message_->numbers(slot, first_, std::span(values_).subspan(index));
}

std::span<const Placer::Rows> Placer::place(std::uint32_t subset) {
  locus_ = Locus();
  locus_.clock.start(message_->header.time, structure_->coarsest_time);
  at_entry_.clear();
  outlines_.clear();
  rows_.assign(1, {0, 0, 1, 0});
  open_.assign(1, {0, false, false});
  for (const Event& event : events_) {
    switch (event.kind) {
      case Kind::apply:
        settle(event.extent);
        apply_now(event, subset);
        break;
      case Kind::enter:
        settle(structure_->groups[event.subject].loop);
        at_entry_.push_back(locus_);
        break;
      case Kind::open:
        locus_.clock.take_displacement_from(at_entry_.back().clock);
        locus_.place.take_displacement_from(at_entry_.back().place);
        rows_.push_back({event.subject, event.index, 1, open_.back().index});
        open_.push_back({static_cast<std::uint32_t>(rows_.size() - 1), false, false});
        break;
      case Kind::close:
        settle(kPastAll);
        if (outline_owner_ == open_.back().index) finish_outline();
        open_.pop_back();
        break;
      case Kind::leave:
        finish_outline();
        structure_->groups[event.subject].leave(locus_, at_entry_.back());
        at_entry_.pop_back();
        break;
      case Kind::inherit:
        rows_.push_back({event.subject, event.index, event.extent, open_.back().index,
                         time_for(structure_->groups[event.subject]), locus_.place.point()});
        break;
    }
  }
  settle(kPastAll);
  finish_outline();
  if (rows_.size() > 1) fill_gaps();
  return rows_;
}

// After an auxiliary time, a child with no time of its own gets none here, and so its parent's.
Time Placer::time_for(const Group& group) {
  return locus_.follows_auxiliary_time && group.depth != 0 && !group.own_time ? kNoTime : locus_.clock.time();
}

// Before step `step` is taken, the innermost row gets its time and point if they are complete.
void Placer::settle(std::uint32_t step) {
  OpenRow& open = open_.back();
  Rows& row = rows_[open.index];
  const Group& group = structure_->groups[row.group];
  if (!open.has_time && step >= group.time_end) {
    const bool is_first = !std::exchange(open.has_first_time, true);
    if (is_first || step >= group.second_time_end) {
      if (const Time time = time_for(group); time != kNoTime) row.time = time;
      open.has_time =
          !is_first || locus_.has_proper_time || !locus_.follows_auxiliary_time || step >= group.second_time_end;
    }
  }
  if (!open.has_point && step >= group.place_end) {
    row.point = locus_.place.point();
    open.has_point = true;
  }
}

void Placer::apply_now(const Event& event, std::uint32_t subset) {
  const StepMeaning& meaning = structure_->steps[event.subject];
  if (meaning.role == Role::dimension) finish_outline();
  locus_.apply(meaning.role, meaning.applied(values_[event.index + subset]));
  if (locus_.dimension >= kLine && locus_.dimension <= kVolume && is_place(meaning.role) && is_absolute(meaning.role))
    add_vertex(meaning.role);
}

void Placer::add_vertex(Role role) {
  if (half_vertex_ == Role::none || half_vertex_ == role) {
    half_vertex_ = role;
    return;
  }
  half_vertex_ = Role::none;
  const Rows& row = rows_[open_.back().index];
  const std::uint32_t owner = structure_->groups[row.group].holds_its_vertices ? open_.back().index : row.parent;
  if (owner != outline_owner_) finish_outline();
  outline_owner_ = owner;
  outline_is_closed_ = locus_.dimension >= kArea;
  if (const Point point = locus_.place.point(); point.exists()) vertices_.push_back(point);
}

// A row keeps its first outline. The vertices of any other are still rows or columns.
void Placer::finish_outline() {
  half_vertex_ = Role::none;
  if (vertices_.empty()) return;
  Rows& owner = rows_[outline_owner_];
  if (owner.outline < 0 && structure_->groups[owner.group].has_outlines) {
    if (auto outline = make_outline(vertices_, outline_is_closed_)) {
      owner.outline = static_cast<int>(outlines_.size());
      outlines_.push_back(std::move(*outline));
    }
  }
  vertices_.clear();
}

void Placer::fill_gaps() {
  // Upwards: what a row lacks, it takes from its first child that has it, but not where a forecast puts it.
  // Children follow their parent.
  for (std::size_t index = rows_.size(); index-- > 0;) {
    Rows& row = rows_[index];
    const Group& group = structure_->groups[row.group];
    bool lacks_point = !row.point.exists() && (index == 0 || !group.own_place);
    bool lacks_time = row.time == kNoTime && (index == 0 || !group.own_time);
    for (std::size_t at = index + 1; (lacks_point || lacks_time) && at < rows_.size() && rows_[at].parent >= index;
         ++at) {
      const Rows& child = rows_[at];
      if (child.parent != index) continue;
      if (lacks_time && child.time != kNoTime) {
        row.time = child.time;
        lacks_time = false;
      }
      if (lacks_point && child.point.exists() && !structure_->groups[child.group].has_lead_time) {
        row.point = child.point;
        row.point_is_borrowed = true;
        if (row.outline < 0 && group.has_outlines) row.outline = child.outline;
        lacks_point = false;
      }
    }
  }
  // Downwards. A row whose own coordinates are missing stays unplaced: its parent's would be wrong for it.
  for (Rows& row : std::span(rows_).subspan(1)) {
    const Group& group = structure_->groups[row.group];
    const Rows& parent = rows_[row.parent];
    if (row.time == kNoTime && !group.own_time) row.time = parent.time;
    if (row.point.exists() || group.own_place || (group.placed_below && parent.point_is_borrowed)) continue;
    row.point = parent.point;
    row.point_is_borrowed = parent.point_is_borrowed;
  }
}

}  // namespace metcodes
