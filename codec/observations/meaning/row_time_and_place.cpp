#include "codec/observations/meaning/row_time_and_place.h"

#include <algorithm>

namespace metcodes {
namespace {

constexpr std::uint32_t kNoMore = ~std::uint32_t{0}, kPastAll = kNoMore - 1;
constexpr double kPoint = 0, kVolume = 3;  // code table 0 08 007

std::uint32_t end_of_set(const Coordinates& coordinates, std::uint32_t set) {
  return set < coordinates.sets.size() ? coordinates.sets[set].end : kNoMore;
}

}  // namespace

bool Placer::Choice::considers(Standing next, bool has_one) const {
  return next_set == 0 || next > standing || (!has_one && next == Standing::stand_in);
}

// A flight level whose position is missing is not at the launch, but a stand-in does stay.
bool Placer::Choice::takes(Standing next, bool exists) {
  if (next_set != 0 && !exists && standing >= Standing::stand_in) return false;
  standing = next;
  return true;
}

std::span<const Placer::Rows> Placer::follow(const Route& route, std::uint32_t subset, Listener* listener) {
  structure_ = &route.structure();
  in_force_.start(route.message().header.time, *structure_);
  outlines_.clear();
  rows_.clear();
  open_.clear();
  base_time_ = kNoTime;
  open(0, 0);
  for (const Route::Event& event : route.events()) {
    switch (event.kind) {
      case Route::Kind::value: {
        const double value = route.value(event, subset);
        if (event.applies) {
          settle(event.extent);
          apply(structure_->steps[event.subject], route.slot(event.index), value);
        }
        if (event.stops) listener->stop(event, value);
        break;
      }
      case Route::Kind::enter:
        settle(structure_->groups[event.subject].loop);
        in_force_.enter();
        break;
      case Route::Kind::open_row:
        in_force_.open_row(structure_->groups[event.subject]);
        open(event.subject, event.index);
        break;
      case Route::Kind::close_row:
        settle(kPastAll);
        outlines_.finish(open_.back().index);
        open_.pop_back();
        break;
      case Route::Kind::leave:
        outlines_.finish();
        in_force_.leave(structure_->groups[event.subject]);
        ++changes_;
        break;
      case Route::Kind::plain_rows:
        add_plain_rows(event);
        break;
    }
  }
  settle(kPastAll);
  outlines_.finish();
  // A row keeps its first outline. The vertices of any other are still rows or columns.
  for (std::size_t index = outlines_.found().size(); index-- > 0;) {
    Rows& owner = rows_[outlines_.found()[index].owner];
    if (structure_->groups[owner.group].shape.has_outlines) owner.outline = static_cast<int>(index);
  }
  if (rows_.size() > 1) fill_gaps();
  return rows_;
}

void Placer::open(std::uint32_t group, std::uint32_t row) {
  const Group& own = structure_->groups[group];
  rows_.push_back({group, row, 1, open_.empty() ? 0 : open_.back().index});
  open_.push_back(
      {static_cast<std::uint32_t>(rows_.size() - 1), {0, end_of_set(own.time, 0)}, {0, end_of_set(own.place, 0)}});
  ++changes_;
}

// Whether a child must wait for its parent's coordinates, because those in force are not yet, or no longer, the data's.
bool Placer::inherits(const Group& group, const Coordinates& coordinates, Standing standing) const {
  return group.depth != 0 && !coordinates.own && (coordinates.awaits || standing < Standing::plain);
}

void Placer::add_plain_rows(const Route::Event& event) {
  const Group& group = structure_->groups[event.subject];
  rows_.push_back({event.subject, event.index, event.extent, open_.back().index,
                   inherits(group, group.time, in_force_.time_standing()) ? kNoTime : in_force_.time(),
                   inherits(group, group.place, in_force_.place_standing()) ? Point() : in_force_.point()});
}

// Before step `step` is taken, the innermost row looks at the sets that are complete.
void Placer::choose_time(std::uint32_t step) {
  Choice& choice = open_.back().time;
  Rows& row = rows_[open_.back().index];
  const Group& group = structure_->groups[row.group];
  for (; step >= choice.next_end; choice.next_end = end_of_set(group.time, ++choice.next_set)) {
    const Standing standing =
        group.time.sets[choice.next_set].is_of_orbit ? Standing::origin : in_force_.time_standing();
    if (!choice.considers(standing, row.time != kNoTime) || inherits(group, group.time, standing)) continue;
    const Time time = in_force_.time();
    if (choice.takes(standing, time != kNoTime)) row.time = time;
    if (row.group == 0 && base_time_ == kNoTime && standing != Standing::other) base_time_ = time;
  }
}

void Placer::choose_point(std::uint32_t step) {
  Choice& choice = open_.back().place;
  Rows& row = rows_[open_.back().index];
  const Group& group = structure_->groups[row.group];
  for (; step >= choice.next_end; choice.next_end = end_of_set(group.place, ++choice.next_set)) {
    const Standing standing = in_force_.place_standing();
    if (!choice.considers(standing, row.point.exists()) || inherits(group, group.place, standing)) continue;
    if (const Point point = in_force_.point(); choice.takes(standing, point.exists())) row.point = point;
  }
}

void Placer::apply(const StepMeaning& meaning, const Slot& slot, double value) {
  ++changes_;
  if (meaning.role == Role::dimension) outlines_.finish();
  if (meaning.role == Role::radius) return outlines_.add_radius(open_.back().index, value);
  in_force_.apply(meaning, slot, value);
  if ((meaning.role != Role::latitude && meaning.role != Role::longitude) ||
      !(in_force_.dimension() >= kPoint && in_force_.dimension() <= kVolume) ||
      !outlines_.completes_vertex(meaning.role))
    return;
  const Rows& row = rows_[open_.back().index];
  outlines_.add_vertex(structure_->groups[row.group].shape.holds_its_vertices ? open_.back().index : row.parent,
                       in_force_.point(), in_force_.dimension());
}

Placer::Mark Placer::mark(std::uint32_t step) {
  Mark mark{open_.back().index, in_force_.time(), in_force_.point()};
  const Group& group = structure_->groups[rows_[mark.row].group];
  const auto is_rows = [&](const Coordinates& coordinates, bool exists) {
    return coordinates.awaits || step + 1 < coordinates.sets.front().end || (!exists && !coordinates.own);
  };
  mark.has_rows_time = is_rows(group.time, mark.time != kNoTime);
  mark.has_rows_point = is_rows(group.place, mark.point.exists());
  return mark;
}

void Placer::fill_gaps() {
  // Upwards: what a row lacks, it takes from its first child that has it, but not where a forecast puts it.
  // Children follow their parent.
  for (std::size_t index = rows_.size(); index-- > 0;) {
    Rows& row = rows_[index];
    const Group& group = structure_->groups[row.group];
    bool lacks_point = !row.point.exists() && (index == 0 || !group.place.own);
    bool lacks_time = row.time == kNoTime && (index == 0 || !group.time.own);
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
        if (row.outline < 0 && group.shape.has_outlines) row.outline = child.outline;
        lacks_point = false;
      }
    }
  }
  // Downwards. A row whose own coordinates are missing stays unplaced: its parent's would be wrong for it.
  for (Rows& row : std::span(rows_).subspan(1)) {
    const Group& group = structure_->groups[row.group];
    const Rows& parent = rows_[row.parent];
    if (row.time == kNoTime && !group.time.own) row.time = parent.time;
    if (row.point.exists() || group.place.own || (group.placed_below && parent.point_is_borrowed)) continue;
    row.point = parent.point;
    row.point_is_borrowed = parent.point_is_borrowed;
  }
}

}  // namespace metcodes
