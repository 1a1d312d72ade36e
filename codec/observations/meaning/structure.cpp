#include "codec/observations/meaning/structure.h"

#include <algorithm>
#include <bitset>

#include "codec/observations/meaning/coordinate_sets.h"
#include "codec/observations/meaning/roles.h"

namespace metcodes {
namespace {

class Builder {
 public:
  Builder(const Plan& plan, Structure& structure)
      : plan_(plan), out_(structure), size_(static_cast<std::uint32_t>(plan.steps.size())) {}

  void run() {
    out_.steps.resize(size_ + 1);
    find_groups();
    find_written_out_turns();
    assign_roles(plan_, out_);
    note_roles();
    tie_increments();
    find_coordinate_sets(plan_, out_);
    find_outlines();
  }

 private:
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

  void find_written_out_turns() {
    std::vector<std::uint32_t> lengths(size_);
    for (std::uint32_t at = 0; at < size_; ++at)
      if (const Step& step = plan_.steps[at]; step.op == Op::turn && step.link != at)
        lengths[at] = lengths[step.link] = at - step.link;
    for (std::uint32_t at = 0; at < size_; ++at) {
      if (lengths[at] == 0) continue;
      const std::uint32_t before = plan_.steps[at].link;
      const std::uint32_t first = before == at ? at + 1 : out_.steps[before].written_out;
      for (std::uint32_t inside = at; inside < std::min(at + lengths[at], size_); ++inside)
        out_.steps[inside].written_out = first;
    }
  }

  void note_roles() {
    std::uint32_t previous = size_;
    bool after_pressure = false, after_height = false;
    for (std::uint32_t at = 0; at < size_; ++at) {
      const Step& step = plan_.steps[at];
      if (step.op != Op::value || step.descriptor.x() >= kFirstMeasuredClass)
        if (step.op != Op::operation && step.op != Op::associated) after_pressure = after_height = false;
      if (step.op != Op::value) continue;
      StepMeaning& meaning = out_.steps[at];
      const StepMeaning& before = out_.steps[previous];
      const Role role = meaning.role;
      if (is_time(role) && is_absolute(role)) note_time_field(role);
      Group& group = out_.groups[meaning.group];
      group.has_lead_time |= role == Role::lead_time;
      group.resets_level |= is_level(role) && !is_increment(role);
      if (role == Role::period || role == Role::period_in_months)
        meaning.continues = before.role == role && !before.continues && plan_.steps[previous].entry == step.entry &&
                            before.group == meaning.group && (previous + 1 == at || plan_.steps[at - 1].op != Op::turn);
      if (role == Role::pressure) meaning.continues = after_height;
      if (role == Role::height || role == Role::height_above_station) meaning.continues = after_pressure;
      meaning.follows_duration = before.role == Role::duration;
      after_pressure |= role == Role::pressure;
      after_height |= role == Role::height || role == Role::height_above_station;
      previous = at;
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
      std::bitset<64> seen;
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
        group.shape.holds_its_vertices = true;
        group.shape.has_outlines |= ++latitudes[meaning.group] > 1;
      } else {
        out_.groups[group.parent].shape.has_outlines = true;
      }
    }
    for (std::size_t index = 0; index < out_.groups.size(); ++index)
      out_.groups[index].shape.has_outlines &= !placed_first[index];
    for (std::size_t index = out_.groups.size(); index-- > 1;) {
      Group& parent = out_.groups[out_.groups[index].parent];
      parent.shape.has_outlines |= out_.groups[index].shape.has_outlines && !parent.place.own;
    }
  }

  const Plan& plan_;
  Structure& out_;
  std::uint32_t size_;
};

}  // namespace

Structure::Structure(const Plan& plan) { Builder(plan, *this).run(); }

}  // namespace metcodes
