// Section 3: the shape of a field's raster, the order of its values, and its place on the Earth.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "codec/grib2/grid/nominal_grids.h"
#include "codec/grib2/section.h"
#include "codec/limits.h"

namespace metcodes::grib2 {

/// Flag table 3.4.
struct ScanningMode {
  int flags = 0;

  bool westward() const { return (flags & 0x80) != 0; }
  bool northward() const { return (flags & 0x40) != 0; }
  bool by_column() const { return (flags & 0x20) != 0; }
  bool alternating() const { return (flags & 0x10) != 0; }
  bool staggered() const { return (flags & 0x0e) != 0; }
};

/// A stored line of a quasi-regular grid. Positions are in raster cells, along the scan from its first cell.
struct ReducedLine {
  std::uint64_t start = 0;  ///< among the field's points
  std::uint32_t count = 0;
  double origin = 0, step = 1;
  bool wraps = false;
};

/// How stored values map to a raster that has north up and west left.
struct Layout {
  int width = 0, height = 0;
  ScanningMode scanning;
  int roll = 0;                      ///< the columns, from the west, that move to the east side
  std::vector<ReducedLine> reduced;  ///< empty if all lines are of one length
  std::vector<int> stored_rows;      ///< for each row along the scan, the stored one; empty if they are the same
};

struct Placement {
  std::string crs;                ///< a PROJ string
  double west = 0, north = 0;     ///< the outer edges of the first pixel
  double step_x = 0, step_y = 0;  ///< both positive

  bool is_geographic() const { return crs.starts_with("+proj=longlat"); }
  bool is_rotated() const { return crs.starts_with("+proj=ob_tran"); }

  bool operator==(const Placement&) const = default;
};

struct Grid {
  std::string_view name;
  Layout layout;
  std::optional<Placement> placement;
  const NominalGrid* nominal = nullptr;  ///< for a space view that lies on one
  std::vector<std::string> notes;        ///< what was repaired or resampled
  std::vector<std::string> warnings;     ///< why there is no place, or what it assumes
};

/// Choices for space views, on which the header is silent or known to be wrong.
struct GridOptions {
  bool header_geometry = false;  ///< whether Meteosat's rounded figures are used as they are
  /// What Xp and Yp would be at the centre of the first pixel. Without it, a nominal grid says, or else it is 1.
  std::optional<double> first_pixel;
  bool pre_2017_shift = false;
};

inline constexpr int kSpaceViewTemplate = 90;

/// Whether a list of numbers after the template gives the lengths or the latitudes of the grid's lines.
bool is_quasi_regular(const Section& section);

/// Whether a grid of NCEP's template 3.32769 has room for its last point, but zeros or nothing in it.
bool lacks_last_point(const Section& section);

/// Throws if the grid is not a raster. One that has no place we can express gets a warning instead.
Grid read_grid(const Section& section, const GridOptions& options, const Limits& limits);

}  // namespace metcodes::grib2
