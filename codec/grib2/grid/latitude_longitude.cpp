// Templates 3.0 and 3.40. Gaussian latitudes are within 2 % of a row's height of even steps from the first to the last.
#include <algorithm>

#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {
namespace {

constexpr std::size_t kIncrementI = 64, kIncrementJ = 68;

// The increment at `octet`; empty if it is not given. A Gaussian grid has its number of parallels in place of Dj.
std::optional<double> read_increment(const Section& section, std::size_t octet, double unit) {
  if (section.is_missing(octet, 4) || section.s32(octet) == 0) return std::nullopt;
  const bool is_gaussian = section.u16(13) >= 40;
  if (is_gaussian && octet == kIncrementJ) return 90.0 / section.u32(octet);
  return std::abs(section.s32(octet)) * unit;
}

// The corners give the step more exactly than the rounded increment does, but the two must agree.
double choose_step(const GridContext& context, double span, int count, std::optional<double> increment) {
  if (count == 1) return increment.value_or(1);
  const double step = span / (count - 1);
  constexpr double kCoarsestRounding = 1e-3;  // of grids converted from GRIB1
  const bool is_regular = context.section.u8(11) == 0;
  if (is_regular && increment && std::abs(step - *increment) > kCoarsestRounding + 0.05 * step)
    context.grid.warnings.push_back(concat("its corners give a step of ", step, " degrees, but its increment is ",
                                           *increment, "; the corners are used"));
  return step;
}

// Moves a global grid's columns so that the first is the nearest at or east of 180 W.
void roll(Layout& layout, Placement& placement) {
  constexpr double kRounding = 1e-3;
  const double first_centre = placement.west + placement.step_x / 2;
  const double columns = std::ceil((180 - first_centre) / placement.step_x - kRounding);
  layout.roll = static_cast<int>(static_cast<std::int64_t>(columns) % layout.width);
  placement.west += columns * placement.step_x - 360;
}

}  // namespace

bool is_full_circle(double span, std::uint32_t count) {
  return count > 1 && std::abs(span - (360 - 360.0 / count)) < std::min(0.25 * 360 / count, 0.05);
}

Corners read_corners(const Section& section, ScanningMode scanning) {
  const auto given_or = [&](std::size_t octet, double usual) {
    return section.u32(octet) == 0 || section.is_missing(octet, 4) ? usual : section.u32(octet);
  };
  const double basic_angle = given_or(39, 0);
  const double unit = basic_angle == 0 ? 1e-6 : basic_angle / given_or(43, 1e6);
  Corners corners{unit, read_latitude(section, 47, unit), read_latitude(section, 56, unit),
                  read_longitude(section, 51, unit)};
  const double eastward = read_longitude(section, 60, unit) - corners.first_longitude;
  corners.span = scanning.westward() ? -eastward : eastward;
  constexpr double kSameMeridian = 1e-9;
  if (corners.span < kSameMeridian) corners.span += 360;
  return corners;
}

Placement place_latitude_longitude(const GridContext& context) {
  const Section& section = context.section;
  Layout& layout = context.grid.layout;
  Corners corners = read_corners(section, layout.scanning);
  const double northward = corners.last_latitude - corners.first_latitude;
  if (layout.height > 1 && (northward > 0) != layout.scanning.northward())
    fail("its first and last latitudes contradict its scanning mode");
  const auto increment_x = read_increment(section, kIncrementI, corners.unit);
  // Some global grids repeat columns past a whole turn.
  if (increment_x && layout.reduced.empty() &&
      std::abs(corners.span + 360 - *increment_x * (layout.width - 1)) < *increment_x / 2)
    corners.span += 360;
  const bool is_global = is_full_circle(corners.span, layout.width);
  const double step_x =
      is_global ? 360.0 / layout.width : choose_step(context, corners.span, layout.width, increment_x);
  const double step_y =
      choose_step(context, std::abs(northward), layout.height, read_increment(section, kIncrementJ, corners.unit));
  Placement placement = place_from(layout, "+proj=longlat" + read_earth(context).proj,
                                   {corners.first_longitude, corners.first_latitude}, step_x, step_y);
  if (placement.west + step_x < -180) placement.west += 360;
  if (is_global) roll(layout, placement);
  return placement;
}

}  // namespace metcodes::grib2
