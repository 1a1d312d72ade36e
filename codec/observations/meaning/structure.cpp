#include "codec/observations/meaning/structure.h"

#include <algorithm>
#include <bitset>

#include "codec/observations/meaning/roles.h"

namespace metcodes {
namespace {

constexpr unsigned kFirstMeasuredClass = 10;

// Finds which of a group's coordinates, of time or of place, are those of its rows: the first set.
class FirstSet {
 public:
  /// A field that `refines` the one before it is no repetition.
  void add(std::uint32_t step, Role role, bool refines) {
    const auto bit = static_cast<std::size_t>(role);
    closed_ |= (seen_[bit] && !is_increment(role) && !refines) || (measured_since_ && !is_absolute(role));
    if (closed_) return;
    seen_[bit] = true;
    measured_since_ = false;
    end_ = step + 1;
  }
  void add_measurement() { measured_since_ = end_ != 0; }
  void close() { closed_ |= end_ != 0; }
  bool is_closed() const { return closed_; }
  std::uint32_t end() const { return end_; }

 private:
  std::bitset<32> seen_;
  std::uint32_t end_ = 0;
  bool closed_ = false, measured_since_ = false;
};

class Builder {
 public:
  Builder(const Plan& plan, Structure& structure)
      : plan_(plan), out_(structure), size_(static_cast<std::uint32_t>(plan.steps.size())) {}

  void run() {
    out_.steps.resize(size_ + 1);
    find_groups();
    assign_roles(plan_, out_);
    for (const StepMeaning& meaning : out_.steps) {
      if (is_time(meaning.role) && is_absolute(meaning.role)) note_time_field(meaning.role);
      out_.groups[meaning.group].has_lead_time |= meaning.role == Role::lead_time;
    }
    tie_increments();
    find_first_sets();
    find_outlines();
    find_runs();
  }

 private:
  bool is_element(std::uint32_t at) const { return plan_.steps[at].op == Op::value && !plan_.steps[at].in_quality; }

  void find_groups() {
    out_.groups.emplace_back();
    std::uint32_t group = 0, section = 0;
    for (std::uint32_t at = 0; at < size_; ++at) {
      const Step& step = plan_.steps[at];
      if (step.op == Op::loop && !step.in_quality && !step.is_optional_group()) {
        out_.groups.push_back({at, group, out_.groups[group].depth + 1});
        group = static_cast<std::uint32_t>(out_.groups.size() - 1);
      }
      if (step.op == Op::operation && is_bitmap_operator(step.descriptor)) ++section;
      out_.steps[at].group = group;
      out_.steps[at].section = section;
      if (step.op == Op::end && out_.is_group(step.link)) group = out_.groups[group].parent;
    }
  }

  void note_time_field(Role role) {
    const auto rank = [](Role field) { return field == Role::day_of_year ? Role::month : field; };
    if (out_.coarsest_time == Role::none || rank(role) < rank(out_.coarsest_time)) out_.coarsest_time = role;
  }

  // Of the increments just before a replication, the last for each coordinate applies at every turn.
  void tie_increments() {
    for (std::uint32_t at = 0; at < size_; ++at) {
      const Step& step = plan_.steps[at];
      const bool starts_turns =
          step.op == Op::turn ? step.link == at : step.op == Op::loop && !step.is_optional_group();
      if (step.op == Op::turn && !starts_turns) copy_ties(at);
      if (!starts_turns || step.in_quality) continue;
      StepMeaning& meaning = out_.steps[at];
      meaning.first_tied = static_cast<std::uint32_t>(out_.tied.size());
      std::bitset<32> seen;
      for (std::uint32_t back = at; back-- > 0;) {
        const Op op = plan_.steps[back].op;
        if (op == Op::factor || op == Op::operation || op == Op::associated) continue;
        const Role role = out_.steps[back].role;
        const auto bit = static_cast<std::size_t>(role == Role::month_increment ? Role::time_increment : role);
        if (!is_increment(role) || seen[bit]) break;
        seen[bit] = out_.steps[back].tied = true;
        out_.tied.push_back(back);
        ++meaning.tied_count;
      }
    }
  }

  void copy_ties(std::uint32_t turn) {
    const StepMeaning& before = out_.steps[plan_.steps[turn].link];
    out_.steps[turn].first_tied = before.first_tied;
    out_.steps[turn].tied_count = before.tied_count;
  }

  void find_first_sets() {
    std::vector<FirstSet> times(out_.groups.size()), second_times(out_.groups.size()), places(out_.groups.size());
    std::uint32_t first_position = 0;
    while (first_position < size_ &&
           !(out_.steps[first_position].role == Role::latitude && out_.steps[first_position].group == 0))
      ++first_position;
    for (std::uint32_t at = 0; at < size_; ++at) {
      const StepMeaning& meaning = out_.steps[at];
      Group& group = out_.groups[meaning.group];
      if (out_.is_group(at)) {
        for (const std::uint32_t increment : std::span(out_.tied).subspan(meaning.first_tied, meaning.tied_count))
          (is_time(out_.steps[increment].role) ? group.own_time : group.own_place) = true;
      }
      if (!is_element(at)) continue;
      if (plan_.steps[at].descriptor.x() >= kFirstMeasuredClass) {
        times[meaning.group].add_measurement();
        second_times[meaning.group].add_measurement();
        places[meaning.group].add_measurement();
      }
      const bool time = is_time(meaning.role);
      if (!time && !is_place(meaning.role)) continue;
      FirstSet& set = (time ? times : places)[meaning.group];
      // The subset keeps its base, unless a time increment leads up to its position.
      const bool leads_to_position = time && at < first_position && first_position < size_;
      if (meaning.tied || (meaning.group == 0 && is_increment(meaning.role) && !leads_to_position)) {
        set.close();
        continue;
      }
      const bool refines = meaning.refines && set.end() == at;
      set.add(at, meaning.role, refines);
      if (time && set.is_closed() && is_absolute(meaning.role)) {
        second_times[meaning.group].add(at, meaning.role, false);
        group.second_time_end = second_times[meaning.group].end();
      }
      (time ? group.time_end : group.place_end) = set.end();
      (time ? group.own_time : group.own_place) = true;
      (time ? group.resets_time : group.resets_place) |= is_absolute(meaning.role);
    }
    for (std::size_t index = out_.groups.size(); index-- > 1;) {
      const Group& group = out_.groups[index];
      out_.groups[group.parent].placed_below |= group.own_place || group.placed_below;
    }
  }

  void find_outlines() {
    std::vector<std::uint32_t> latitudes(out_.groups.size());
    std::vector<bool> placed_first(out_.groups.size());  // as a scan's pixel is, before its satellite's track
    std::uint32_t dimension_step = size_;
    for (std::uint32_t at = 0; at < size_; ++at) {
      const StepMeaning& meaning = out_.steps[at];
      Group& group = out_.groups[meaning.group];
      if (meaning.role == Role::dimension) dimension_step = at;
      if (meaning.role == Role::latitude && dimension_step == size_) placed_first[meaning.group] = true;
      if (meaning.role != Role::latitude || dimension_step == size_) continue;
      if (meaning.group == 0 || (dimension_step > group.loop && out_.steps[dimension_step].group == meaning.group)) {
        group.holds_its_vertices = true;
        group.has_outlines |= ++latitudes[meaning.group] > 1;
      } else {
        out_.groups[group.parent].has_outlines = true;
      }
    }
    for (std::size_t index = 0; index < out_.groups.size(); ++index)
      out_.groups[index].has_outlines &= !placed_first[index];
    for (std::size_t index = out_.groups.size(); index-- > 1;) {
      Group& parent = out_.groups[out_.groups[index].parent];
      parent.has_outlines |= out_.groups[index].has_outlines && !parent.own_place;
    }
  }

  void find_runs() {
    out_.steps[size_].next_role = size_;
    std::uint32_t next_irregular = size_;  // the first later step that is a loop, an end, or may give no slot
    std::uint32_t slots = 0;               // up to there
    bool mixes_quality = false;
    for (std::uint32_t at = size_; at-- > 0;) {
      const Step& step = plan_.steps[at];
      StepMeaning &meaning = out_.steps[at], &next = out_.steps[at + 1];
      meaning.next_role = meaning.role != Role::none ? at : next.next_role;
      const bool uncertain = plan_.dynamic && step.op == Op::associated;
      const bool continues =
          at + 1 < size_ && plan_.steps[at + 1].gives_slot() && plan_.steps[at + 1].in_quality == step.in_quality;
      if (step.gives_slot() && !uncertain) meaning.run = 1 + (continues ? next.run : 0);
      if (step.op == Op::loop) {
        meaning.plain_turns = next_irregular == step.link && meaning.next_role > step.link && meaning.tied_count == 0 &&
                              !(mixes_quality && !step.in_quality);
        meaning.run = slots;
      }
      if (step.op == Op::loop || step.op == Op::end || uncertain) {
        next_irregular = at;
        slots = 0;
        mixes_quality = false;
      } else {
        slots += step.gives_slot() ? 1 : 0;
        mixes_quality |= step.in_quality;
      }
    }
  }

  const Plan& plan_;
  Structure& out_;
  std::uint32_t size_;
};

}  // namespace

Structure::Structure(const Plan& plan) { Builder(plan, *this).run(); }

void Group::leave(Locus& locus, const Locus& at_entry) const {
  const Clock clock = locus.clock;
  const Place place = locus.place;
  locus = at_entry;
  if (!resets_time) {
    locus.clock = clock;
    locus.clock.take_displacement_from(at_entry.clock);
  }
  if (!resets_place) {
    locus.place = place;
    locus.place.take_displacement_from(at_entry.place);
  }
}

}  // namespace metcodes
