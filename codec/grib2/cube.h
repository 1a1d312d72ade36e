// The fields on one grid, arranged as arrays over time, member, level and channel.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "codec/grib2/inventory.h"

namespace metcodes::grib2 {

struct Coordinate {
  std::string name, title, unit;
  std::vector<double> values;

  bool operator==(const Coordinate&) const = default;
};

struct Axis {
  Coordinate coordinate;  ///< rises strictly
  /// What else goes with each step, such as the start of its interval. Their names are suffixes for the axis's.
  std::vector<Coordinate> companions;

  bool operator==(const Axis&) const = default;
};

/// The fields that differ only along its axes.
struct Cube {
  std::string name;  ///< of letters, figures and underscores; several cubes may have the same
  std::string title;
  std::vector<Axis> axes;  ///< time, and those others along which its fields differ
  /// For a position along the axes, the index of its raster. A position that no field fills is not there.
  std::map<std::vector<std::size_t>, std::size_t> cells;
};

/// Puts each raster into exactly one cube. Fields that would share a position, such as two runs' forecasts for one
/// time or a message that came twice, go into different ones.
std::vector<Cube> arrange_in_cubes(const std::vector<Raster>& rasters);

}  // namespace metcodes::grib2
