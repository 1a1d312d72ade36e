// Gathers the positions that follow a dimensional significance (0 08 007) into lines, areas and circles.
#pragma once

#include <vector>

#include "codec/observations/meaning/geometry.h"
#include "codec/observations/meaning/role.h"

namespace metcodes {

class OutlineCollector {
 public:
  struct Found {
    std::uint32_t owner;
    Outline outline;
  };

  void clear();

  /// Takes a latitude or longitude, and says whether it completes a position.
  bool completes_vertex(Role role);

  /// `owner` is the caller's number for the row whose outline it is.
  void add_vertex(std::uint32_t owner, Point point, double dimension);

  /// Ends the outline in hand, or only if it is `owner`'s.
  void finish();
  void finish(std::uint32_t owner) {
    if (owner == owner_) finish();
  }

  /// Makes a circle of `owner`'s outline if that is a single position.
  void add_radius(std::uint32_t owner, double metres);

  std::span<const Found> found() const { return found_; }

 private:
  std::vector<Found> found_;
  std::vector<Point> vertices_;
  Point centre_;  // of the last outline, if it had only one vertex
  std::uint32_t owner_ = 0;
  double dimension_ = kMissing;
  Role half_vertex_ = Role::none;
};

}  // namespace metcodes
