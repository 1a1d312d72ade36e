// What a plan means as observations: its groups, and the steps that place them in space and time.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/descriptors/plan.h"
#include "codec/observations/meaning/locus.h"

namespace metcodes {

/// The subset itself, or a replication that becomes a child table.
struct Group {
  std::uint32_t loop = 0;    ///< its step; 0 for the subset
  std::uint32_t parent = 0;  ///< a parent comes before its children
  std::uint32_t depth = 0;
  /// A row's time and point are those in force before these steps. Later coordinates are only columns.
  std::uint32_t time_end = 0, place_end = 0;
  /// Where the second set of times ends, which counts if the first is auxiliary. 0 if there is none.
  std::uint32_t second_time_end = 0;
  bool own_time = false, own_place = false;        ///< it holds coordinates of any kind, or increments apply to it
  bool resets_time = false, resets_place = false;  ///< it holds absolute ones
  bool placed_below = false;                       ///< a group inside it has places of its own
  bool holds_its_vertices = false;                 ///< else its points are vertices of its parent's outline
  bool has_outlines = false;
  bool has_lead_time = false;

  /// What of the state at its end outlasts it: only the sum of its increments.
  void leave(Locus& locus, const Locus& at_entry) const;
};

struct StepMeaning {
  Role role = Role::none;
  bool refines = false;       ///< finer seconds, which may follow whole ones
  bool tied = false;          ///< an increment that applies at each turn of the replication after it (94.5.4.3)
  bool plain_turns = false;   ///< a loop with no loops or roles inside, so that each turn has `run` slots
  float unit = 1;             ///< seconds or months in one unit of a time
  std::uint32_t group = 0;    ///< that holds it, or that a loop and its end are of
  std::uint32_t section = 0;  ///< how many quality operators come before it
  /// How many steps from here on each give a slot and are quality information alike; 0 for one that may give none.
  std::uint32_t run = 0;
  std::uint32_t next_role = 0;                   ///< the first step from here on that has a role
  std::uint32_t first_tied = 0, tied_count = 0;  ///< of a loop or turn, in Structure::tied

  /// What the element's value means to a Locus. Outside replications, a missing increment is no increment.
  double applied(double value) const {
    return value != value && is_increment(role) && group == 0 && !tied ? 0 : value * unit;
  }
};

struct Structure {
  explicit Structure(const Plan& plan);

  /// Whether a loop's turns are rows.
  bool is_group(std::uint32_t loop) const { return steps[loop].group != 0 && groups[steps[loop].group].loop == loop; }

  std::vector<StepMeaning> steps;  ///< one for each of the plan's, and one more
  std::vector<Group> groups;
  std::vector<std::uint32_t> tied;
  Role coarsest_time = Role::none;
};

}  // namespace metcodes
