// What the grid templates share. Each has one function, and one row in the table of grid.cpp.
#pragma once

#include "codec/grib2/grid.h"
#include "codec/grib2/grid/projection.h"

namespace metcodes::grib2 {

/// What a template's function works on. The size and the scanning mode of the grid are set.
struct GridContext {
  const Section& section;
  const GridOptions& options;
  Grid& grid;
};

/// Flag table 3.5.
inline constexpr int kSouthPole = 0x80, kBipolar = 0x40;

// Each throws DecodeError if the place can't be expressed.
Placement place_latitude_longitude(const GridContext& context);
Placement place_rotated(const GridContext& context);
Placement place_ncep_rotated(const GridContext& context);
Placement place_mercator(const GridContext& context);
Placement place_transverse_mercator(const GridContext& context);
Placement place_polar_stereographic(const GridContext& context);
Placement place_lambert_conformal(const GridContext& context);
Placement place_albers(const GridContext& context);
Placement place_lambert_azimuthal(const GridContext& context);
Placement place_space_view(const GridContext& context);

/// Sets the layout of a grid with a list of numbers from `list_octet` on (code table 3.11).
void lay_out_quasi_regular(const Section& section, std::size_t list_octet, const Limits& limits, Grid& grid);

struct Earth {
  double major = 0, minor = 0;
  std::string proj;         ///< its part of a PROJ string
  bool is_assumed = false;  ///< the header gives no usable size
};

/// Octets 15 to 30 (code table 3.2).
Earth read_earth(const GridContext& context);

/// The corners of a grid of the family of template 3.0, in degrees.
struct Corners {
  double unit = 0;  ///< of the template's angles
  double first_latitude = 0, last_latitude = 0, first_longitude = 0;
  double span = 0;  ///< from the first longitude to the last along the scan, 0 to 360
};
Corners read_corners(const Section& section, ScanningMode scanning);

/// The unit of angles in that family, in degrees.
double read_angle_unit(const Section& section);

/// Whether `count` points that are `increment` apart span `span`, as nearly as rounding lets a header say.
/// All are in degrees, and the header's angles in `unit`.
bool increment_fits(double increment, double span, int count, double unit);

/// Warnings for a header whose last point and increments disagree.
void warn_of_steps(const GridContext& context, double by_corners, double increment);
void warn_of_unset_last_point(const GridContext& context);

/// Warns if a projected grid's `last` point is further from where the placement has it than rounding explains.
void check_last_point(const GridContext& context, const Placement& placement, Point last);

/// Where the placement has the centre of the grid's corner across from the first point.
Point last_point_of(const Layout& layout, const Placement& placement);

/// Whether `count` points over `span` degrees, and one step more, go round the Earth.
bool is_full_circle(double span, std::uint32_t count);

/// Angles in degrees, from four octets in `unit`. A longitude is brought to -180 to 180.
double read_latitude(const Section& section, std::size_t octet, double unit = 1e-6);
double read_longitude(const Section& section, std::size_t octet, double unit = 1e-6);

/// A grid length in metres, from four octets in millimetres.
double read_length(const Section& section, std::size_t octet);

/// The PROJ string of a sphere turned so that its southern pole is at the given place.
std::string rotated_crs(LonLat southern_pole, const Earth& earth);

/// " +name=value".
std::string proj_term(std::string_view name, double value);

/// The placement of a grid whose first stored point is at `first`.
Placement place_from(const Layout& layout, std::string crs, Point first, double step_x, double step_y);

/// The same for a projected grid that has its first point, as La1 and Lo1, in octets 39 to 46, and its grid lengths
/// from `lengths_octet` on.
Placement place_projected(const GridContext& context, const std::string& projection, std::size_t lengths_octet);

}  // namespace metcodes::grib2
