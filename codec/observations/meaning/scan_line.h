// A shortcut through compressed data, where a subset often differs from the one before only in its position, as the
// fields of view of a scan line do. If a route has just one latitude and one longitude, each row has either that
// position or none, and which of the two does not depend on where it is. So Placer need not follow such a subset.
#pragma once

#include "codec/observations/meaning/place.h"
#include "codec/observations/meaning/route.h"

namespace metcodes {

class ScanLine {
 public:
  /// The route must be recorded, and outlive its use here.
  void start(const Route& route);

  /// Takes the route's subsets in order, from 0. If the subset's rows are those of the one before, but with their
  /// points moved, returns where to. Else there is no point.
  Point moved_to(std::uint32_t subset);

 private:
  const Route* route_ = nullptr;
  std::vector<const Route::Event*> position_;  // empty if there is no shortcut
  std::vector<const Route::Event*> others_;    // in which subsets differ
  bool last_was_placed_ = false;
};

}  // namespace metcodes
