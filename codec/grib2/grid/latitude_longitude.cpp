// Templates 3.0 and 3.40. Gaussian latitudes are within 2 % of a row's height of even steps from the first to the last.
#include <algorithm>

#include "codec/grib2/grid/templates.h"
#include "codec/grib2/grid/writing.h"

namespace metcodes::grib2 {
namespace {

constexpr std::size_t kIncrementI = 64, kIncrementJ = 68;

bool is_gaussian(const Section& section) { return section.u16(13) >= 40; }

// The increment at `octet`; empty if it is not given. A Gaussian grid has its number of parallels in place of Dj.
std::optional<double> read_increment(const Section& section, std::size_t octet, double unit) {
  if (section.is_missing(octet, 4) || section.s32(octet) == 0) return std::nullopt;
  if (is_gaussian(section) && octet == kIncrementJ) return 90.0 / section.u32(octet);
  return std::abs(section.s32(octet)) * unit;
}

// Whether the increment at `octet`, if there is one, agrees with the corners.
bool agrees(const Section& section, std::size_t octet, double span, int count) {
  const double unit = read_angle_unit(section);
  const auto increment = read_increment(section, octet, unit);
  if (!increment || count == 1 || is_quasi_regular(section)) return true;
  constexpr double kGaussianSlack = 0.05;
  if (is_gaussian(section) && octet == kIncrementJ)
    return std::abs(span / (count - 1) / *increment - 1) < kGaussianSlack;
  return increment_fits(*increment, span, count, unit);
}

// The corners give the step more exactly than the rounded increment does, but the two must agree.
double choose_step(const GridContext& context, std::size_t octet, double span, int count) {
  const double increment = read_increment(context.section, octet, read_angle_unit(context.section)).value_or(1);
  if (count == 1) return increment;
  if (!agrees(context.section, octet, span, count)) warn_of_steps(context, span / (count - 1), increment);
  return span / (count - 1);
}

// The corners that the first point and the increments give, if the last point is missing, or is zero where they can't
// put it.
std::optional<Corners> corners_by_increments(const Section& section, const Layout& layout) {
  const bool is_missing = section.is_missing(56, 4) || section.is_missing(60, 4);
  if (!is_missing && (section.s32(56) != 0 || section.s32(60) != 0)) return std::nullopt;
  const double unit = read_angle_unit(section);
  const auto step_x = read_increment(section, kIncrementI, unit), step_y = read_increment(section, kIncrementJ, unit);
  if (!step_x || !step_y || is_gaussian(section) || is_quasi_regular(section)) return std::nullopt;
  const double latitude = read_latitude(section, 47, unit), longitude = read_longitude(section, 51, unit);
  const Corners corners{unit, latitude,
                        latitude + (layout.height - 1) * (layout.scanning.northward() ? *step_y : -*step_y), longitude,
                        (layout.width - 1) * *step_x};
  const double last_longitude =
      std::remainder(longitude + (layout.scanning.westward() ? -corners.span : corners.span), 360);
  const bool is_meant =
      !is_missing && (std::abs(corners.last_latitude) < *step_y / 2 && std::abs(last_longitude) < *step_x / 2);
  if (is_meant) return std::nullopt;
  if (std::abs(corners.last_latitude) > 90 + *step_y / 2)
    fail("its last point is not set, and its increments pass a pole");
  return corners;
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

double read_angle_unit(const Section& section) {
  const auto given_or = [&](std::size_t octet, double usual) {
    return section.u32(octet) == 0 || section.is_missing(octet, 4) ? usual : section.u32(octet);
  };
  const double basic_angle = given_or(39, 0);
  return basic_angle == 0 ? 1e-6 : basic_angle / given_or(43, 1e6);
}

Corners read_corners(const Section& section, ScanningMode scanning) {
  const double unit = read_angle_unit(section);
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
  const auto by_increments = corners_by_increments(section, layout);
  if (by_increments) warn_of_unset_last_point(context);
  Corners corners = by_increments ? *by_increments : read_corners(section, layout.scanning);
  const double northward = corners.last_latitude - corners.first_latitude;
  if (layout.height > 1 && (northward > 0) != layout.scanning.northward())
    fail("its first and last latitudes contradict its scanning mode");
  const auto increment_x = read_increment(section, kIncrementI, corners.unit);
  // Some global grids repeat columns past a whole turn.
  if (increment_x && layout.reduced.empty() &&
      std::abs(corners.span + 360 - *increment_x * (layout.width - 1)) < *increment_x / 2)
    corners.span += 360;
  const bool is_global = is_full_circle(corners.span, layout.width);
  const double by_corners = choose_step(context, kIncrementI, corners.span, layout.width);
  const double step_x = is_global ? 360.0 / layout.width : by_corners;
  const double step_y = choose_step(context, kIncrementJ, std::abs(northward), layout.height);
  Placement placement = place_from(layout, "+proj=longlat" + read_earth(context).proj,
                                   {corners.first_longitude, corners.first_latitude}, step_x, step_y);
  if (placement.west + step_x < -180) placement.west += 360;
  if (is_global) roll(layout, placement);
  return placement;
}

void write_corners(GridDraft& draft, double shift) {
  const Point first = draft.first_point(), last = draft.last_point();
  draft.section.set(39, 4, 0);  // angles are in millionths of a degree
  draft.set_latitude(47, first.y);
  draft.set_longitude(51, first.x + shift);
  draft.set_latitude(56, last.y);
  draft.set_longitude(60, last.x + shift);
  draft.section.set(kIncrementI, 4, draft.request.placement.step_x * 1e6, "its increment");
  draft.section.set(kIncrementJ, 4, draft.request.placement.step_y * 1e6, "its increment");
}

void write_latitude_longitude(GridDraft& draft) { write_corners(draft, 0); }

}  // namespace metcodes::grib2
