// What a plan means as observations: its groups, and the role of each step. It is worked out once for all the
// messages that have the plan; what depends on their values is left to InForce.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/descriptors/plan.h"
#include "codec/observations/meaning/role.h"

namespace metcodes {

/// Classes 1 to 9 say who, how, when and where.
inline constexpr unsigned kTimeClass = 4, kFirstMeasuredClass = 10;

/// Elements that together give one time or one position.
struct CoordinateSet {
  std::uint32_t end = 0;     ///< the step after its last
  bool is_of_orbit = false;  ///< a state vector follows, so it yields to a later set
};

/// What a group holds of time, or of place.
struct Coordinates {
  /// In order, and at least one: where the group has none, one that ends at once.
  std::vector<CoordinateSet> sets = {{}};
  bool own = false;     ///< it holds some of any kind, or increments apply to it
  bool resets = false;  ///< it holds absolute ones
  bool awaits = false;  ///< it has none, and those of an ancestor come after it
};

/// What a group has to do with lines and areas.
struct GroupShape {
  bool holds_its_vertices = false;  ///< else its points are vertices of its parent's outline
  bool has_outlines = false;
};

/// The subset itself, or a replication that becomes a child table.
struct Group {
  std::uint32_t loop = 0;    ///< its step; 0 for the subset
  std::uint32_t parent = 0;  ///< a parent comes before its children
  std::uint32_t depth = 0;
  Coordinates time, place;
  GroupShape shape;
  bool placed_below = false;  ///< a group inside it has places of its own
  bool resets_level = false;  ///< it holds a pressure or a height that is no increment
  bool has_lead_time = false;
};

/// Two times in a row are the start and end of a period (94.5.3.4).
enum class SecondTime : std::uint8_t { no, starts, ends };

struct StepMeaning {
  Role role = Role::none;
  std::uint8_t index = 0;  ///< which qualifier, or which part of an identifier
  /// It adds to what comes just before: finer seconds, the end of a period, or a level's other coordinate.
  bool continues = false;
  bool follows_duration = false;
  bool tied = false;  ///< an increment that applies at each turn of the replication after it (94.5.4.3)
  SecondTime second_time = SecondTime::no;
  float unit = 1;                 ///< seconds or months in one unit of a time
  std::uint32_t group = 0;        ///< that holds it, or that a loop and its end are of
  std::uint32_t written_out = 0;  ///< the same for all steps of the innermost replication that became columns; or 0
  std::uint32_t section = 0;      ///< how many quality operators come before it
  std::uint32_t first_tied = 0, tied_count = 0;  ///< of a loop or turn, in Structure::tied
};

struct Structure {
  explicit Structure(const Plan& plan);

  /// Whether a loop's turns are rows.
  bool is_group(std::uint32_t loop) const { return steps[loop].group != 0 && groups[steps[loop].group].loop == loop; }

  /// The steps of the increments that apply at each turn of a loop, or at a turn that is written out.
  std::span<const std::uint32_t> tied_to(std::uint32_t step) const {
    return std::span(tied).subspan(steps[step].first_tied, steps[step].tied_count);
  }

  std::vector<StepMeaning> steps;  ///< one for each of the plan's, and one more
  std::vector<Group> groups;
  std::vector<std::uint32_t> tied;
  Role coarsest_time = Role::none;
};

}  // namespace metcodes
