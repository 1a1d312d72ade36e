#include "codec/observations/meaning/coordinate_sets.h"

#include <bitset>

namespace metcodes {
namespace {

// One group's elements of time, or of place. A set ends where a field comes again.
class SetFinder {
 public:
  struct Set {
    std::uint32_t first, end;
    std::bitset<32> roles;
    bool is_of_orbit = false;
  };

  void add(std::uint32_t step, const StepMeaning& meaning) {
    const auto bit = static_cast<std::size_t>(meaning.role);
    if (!sets.empty()) {
      closed_ |=
          (sets.back().roles[bit] && !is_increment(meaning.role) && !(meaning.continues && sets.back().end == step)) ||
          (measured_since_ && !is_absolute(meaning.role));
      if (closed_ && is_increment(meaning.role)) return;
    }
    if (sets.empty() || closed_) sets.push_back({step});
    sets.back().roles[bit] = true;
    sets.back().end = step + 1;
    closed_ = measured_since_ = false;
  }
  void add_measurement() { measured_since_ = true; }
  void close() { closed_ = true; }

  void write(Coordinates& coordinates) const {
    if (!sets.empty()) coordinates.sets.clear();
    for (const Set& set : sets) coordinates.sets.push_back({set.end, set.is_of_orbit});
  }

  std::vector<Set> sets;

 private:
  bool closed_ = false, measured_since_ = false;
};

void mark_second_times(const Plan& plan, const std::vector<SetFinder::Set>& sets, Structure& structure) {
  for (std::size_t index = 1; index < sets.size(); ++index) {
    const SetFinder::Set &first = sets[index - 1], &second = sets[index];
    bool is_next = first.roles == second.roles && first.roles[static_cast<std::size_t>(Role::day)] &&
                   first.roles[static_cast<std::size_t>(Role::hour)];
    for (std::uint32_t at = first.end; is_next && at < second.first; ++at) is_next = plan.steps[at].op != Op::value;
    if (!is_next) continue;
    structure.steps[second.first].second_time = SecondTime::starts;
    structure.steps[second.end - 1].second_time = SecondTime::ends;
  }
}

std::uint32_t first_position(const Structure& structure) {
  for (std::uint32_t at = 0; at < structure.steps.size(); ++at)
    if (structure.steps[at].role == Role::latitude && structure.steps[at].group == 0) return at;
  return 0;
}

void relate_to_parents(std::vector<Group>& groups) {
  for (Group& group : std::span(groups).subspan(1)) {
    for (const auto axis : {&Group::time, &Group::place}) {
      const Coordinates& parent = groups[group.parent].*axis;
      (group.*axis).awaits = !(group.*axis).own && (parent.awaits || parent.sets.front().end > group.loop);
    }
  }
  for (std::size_t index = groups.size(); index-- > 1;)
    groups[groups[index].parent].placed_below |= groups[index].place.own || groups[index].placed_below;
}

}  // namespace

void find_coordinate_sets(const Plan& plan, Structure& structure) {
  std::vector<SetFinder> times(structure.groups.size()), places(structure.groups.size());
  const std::uint32_t position = first_position(structure);
  for (std::uint32_t at = 0; at < plan.steps.size(); ++at) {
    const StepMeaning& meaning = structure.steps[at];
    Group& group = structure.groups[meaning.group];
    SetFinder &time = times[meaning.group], &place = places[meaning.group];
    if (structure.is_group(at)) {
      for (const std::uint32_t increment : structure.tied_to(at)) {
        group.time.own |= is_time(structure.steps[increment].role);
        group.place.own |= is_place(structure.steps[increment].role);
      }
    }
    if (plan.steps[at].op != Op::value || plan.steps[at].in_quality) continue;
    if (plan.steps[at].descriptor.x() >= kFirstMeasuredClass) {
      time.add_measurement();
      place.add_measurement();
    }
    if (meaning.role == Role::state_vector && !time.sets.empty() && place.sets.empty())
      time.sets.back().is_of_orbit = true;
    if (!is_time(meaning.role) && !is_place(meaning.role)) continue;

    SetFinder& finder = is_time(meaning.role) ? time : place;
    // The subset keeps its base, unless a time increment leads up to its position.
    const bool leads_to_position = is_time(meaning.role) && at < position;
    if (meaning.tied || (meaning.group == 0 && is_increment(meaning.role) && !leads_to_position)) {
      finder.close();
      continue;
    }
    finder.add(at, meaning);
    Coordinates& coordinates = is_time(meaning.role) ? group.time : group.place;
    coordinates.own = true;
    coordinates.resets |= is_absolute(meaning.role);
  }
  for (std::size_t index = 0; index < structure.groups.size(); ++index) {
    times[index].write(structure.groups[index].time);
    places[index].write(structure.groups[index].place);
    mark_second_times(plan, times[index].sets, structure);
  }
  relate_to_parents(structure.groups);
}

}  // namespace metcodes
