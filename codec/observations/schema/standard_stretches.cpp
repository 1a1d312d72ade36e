#include "codec/observations/schema/standard_stretches.h"

#include <algorithm>

namespace metcodes::standard {
namespace {

// Steps of one group's row, from one start to the next.
struct Piece {
  std::vector<std::uint32_t> steps;
  std::uint64_t measured = 0;
  bool has_start = false, has_values = false;
  bool stands_apart = false;  // it does not go on with the piece before, whatever it measures
};

class Finder {
 public:
  Finder(const Plan& plan, const Structure& structure, std::span<const StepUse> uses)
      : plan_(plan), structure_(structure), uses_(uses), groups_(structure.groups.size()) {
    find_row_groups();
    for (std::uint32_t at = 0; at < plan.steps.size(); ++at) take(at);
  }

  Stretches result(const Layer& layer, const Report& report) const {
    Stretches stretches{{}, std::vector<std::uint32_t>(plan_.steps.size(), Action::kNoStretch)};
    const bool needs_start = !report.row_starts.empty() && layer.keeps != Layer::Keeps::report;
    for (std::uint32_t group = layer.keeps == Layer::Keeps::profile ? 1 : 0; group < groups_.size(); ++group) {
      const std::size_t first = stretches.list.size();
      for (const Piece& piece : joined(groups_[group].pieces)) {
        if (!piece.has_values || (needs_start && !piece.has_start)) continue;
        for (const std::uint32_t step : piece.steps)
          stretches.of_step[step] = static_cast<std::uint32_t>(stretches.list.size());
        stretches.list.push_back(
            {group, false, layer.keeps == Layer::Keeps::report && group == 0 && stretches.list.empty()});
      }
      if (stretches.list.size() == first + 1) stretches.list.back().is_whole_row = true;
    }
    return stretches;
  }

 private:
  struct GroupUse {
    bool has_start = false, has_measured = false, has_anchor = false;
    bool has_rows = false;
    bool is_elsewhere = false;  // it has no rows, and its values are of another time or place than its owner's
    std::uint32_t owner = 0;    // the nearest of it and its ancestors to have rows
    std::vector<Piece> pieces = {{}};
    bool follows_time = false, at_turn = false;
  };

  bool starts_row(std::uint32_t at) const {
    const auto tied = structure_.tied_to(at);
    return (uses_[at].starts_row && !structure_.steps[at].tied) ||
           std::ranges::any_of(tied, [&](std::uint32_t step) { return uses_[step].starts_row; });
  }

  void find_row_groups() {
    for (std::uint32_t at = 0; at < plan_.steps.size(); ++at) {
      GroupUse& use = groups_[structure_.steps[at].group];
      use.has_start |= starts_row(at);
      use.has_measured |= uses_[at].measured != 0;
      use.has_anchor |= uses_[at].is_anchor;
    }
    groups_[0].has_rows = true;
    for (std::size_t index = groups_.size(); index-- > 1;) {
      const Group& group = structure_.groups[index];
      GroupUse &use = groups_[index], &parent = groups_[group.parent];
      use.has_rows = use.has_start && (use.has_measured || use.has_anchor);
      if (use.has_rows) continue;
      use.is_elsewhere = group.time.own || group.place.own;
      parent.has_anchor |= use.has_anchor;
      parent.has_start |= use.has_start && !use.is_elsewhere;
      parent.has_measured |= use.has_measured && !use.is_elsewhere;
    }
    for (std::uint32_t index = 1; index < groups_.size(); ++index) {
      const GroupUse& parent = groups_[structure_.groups[index].parent];
      groups_[index].owner = groups_[index].has_rows ? index : parent.owner;
      groups_[index].is_elsewhere |= !groups_[index].has_rows && parent.is_elsewhere;
    }
  }

  void take(std::uint32_t at) {
    const StepMeaning& meaning = structure_.steps[at];
    const GroupUse& own = groups_[meaning.group];
    GroupUse& use = groups_[own.owner];
    if (own.is_elsewhere && !uses_[at].is_anchor) return;
    use.at_turn = plan_.steps[at].op == Op::turn || (use.at_turn && meaning.written_out != 0);
    if (!own.is_elsewhere && starts_row(at)) {
      // An increment always leads to a new level. The height of a launch, with a new time after it, is no level's.
      const Piece& last = use.pieces.back();
      const bool stands_apart = use.at_turn || (last.has_values ? is_increment(meaning.role) : use.follows_time);
      if (last.has_values || stands_apart) use.pieces.push_back({.stands_apart = stands_apart});
      use.pieces.back().has_start = true;
      use.follows_time = use.at_turn = false;
    } else if (is_time(meaning.role) && is_absolute(meaning.role)) {
      use.follows_time = use.pieces.back().has_start;
    }
    Piece& piece = use.pieces.back();
    piece.steps.push_back(at);
    piece.measured |= uses_[at].measured;
    if (uses_[at].measured == 0 && !uses_[at].is_anchor) return;
    piece.has_values = true;
    use.at_turn = false;
  }

  // A piece that measures only new things goes on with the row before it.
  static std::vector<Piece> joined(const std::vector<Piece>& pieces) {
    std::vector<Piece> rows;
    for (const Piece& piece : pieces) {
      if (rows.empty() || piece.stands_apart || (rows.back().measured & piece.measured) != 0) {
        rows.push_back(piece);
        continue;
      }
      Piece& row = rows.back();
      row.steps.insert(row.steps.end(), piece.steps.begin(), piece.steps.end());
      row.measured |= piece.measured;
      row.has_start |= piece.has_start;
      row.has_values |= piece.has_values;
    }
    return rows;
  }

  const Plan& plan_;
  const Structure& structure_;
  std::span<const StepUse> uses_;
  std::vector<GroupUse> groups_;
};

}  // namespace

Stretches find_stretches(const Plan& plan, const Structure& structure, std::span<const StepUse> uses,
                         const Layer& layer, const Report& report) {
  return Finder(plan, structure, uses).result(layer, report);
}

}  // namespace metcodes::standard
