// Gives the rows of BUFR and CREX reports that have no position that of their station in a user's list.
#pragma once

#include <optional>

#include "codec/observations/meaning/structure.h"
#include "codec/observations/rows/batch.h"
#include "tables/stations/stations.h"

namespace metcodes {

/// One thread uses it at a time.
class StationPlacer {
 public:
  /// `stations` must outlive it.
  explicit StationPlacer(const tables::StationList& stations) : stations_(stations) {}

  /// Places the rows from `first_row` on, which must all be of this message, and have the column `subset`.
  /// A subset that has any position or displacement of its own, or several stations, stays as it is.
  void place(const Message& message, Batch& batch, std::size_t first_row);

 private:
  Point point_of(const Message& message, std::uint32_t subset);

  const tables::StationList& stations_;
  std::shared_ptr<const Plan> plan_;
  std::optional<Structure> structure_;
};

}  // namespace metcodes
