// Grids with a list of numbers after the template (code table 3.11), expanded by nearest neighbour.
#include <algorithm>
#include <climits>
#include <utility>

#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {
namespace {

enum Meaning { kUnstated = 0, kFullCircles = 1, kBetweenExtremes = 2, kLatitudes = 3 };

std::vector<std::uint32_t> read_list(const Section& section, std::size_t octet, std::uint32_t count) {
  const std::size_t size = section.u8(11);
  if (size > 4) fail("the numbers that follow its grid template have ", size, " octets each");
  if (count == 0 || octet - 1 + count * size > section.size()) fail("section 3 has no list for its ", count, " rows");
  std::vector<std::uint32_t> list(count);
  for (std::size_t i = 0; i < count; ++i) list[i] = static_cast<std::uint32_t>(section.number(octet + i * size, size));
  return list;
}

// Lines that all reach from the first extreme to the last. Returns the raster's length along them.
std::uint64_t between_extremes(const std::vector<std::uint32_t>& counts, std::vector<ReducedLine>& lines) {
  const std::uint32_t longest = *std::max_element(counts.begin(), counts.end());
  lines.clear();
  for (const std::uint32_t count : counts)
    lines.push_back({0, count, 0, count > 1 ? (longest - 1.0) / (count - 1) : 1});
  return longest;
}

// Rows whose points are at multiples of 360/n degrees, as far as they lie between the extreme longitudes.
std::uint64_t on_full_circles(const std::vector<std::uint32_t>& counts, const Corners& corners, bool westward,
                              std::vector<ReducedLine>& lines) {
  constexpr double kRounding = 1e-3;  // degrees, in grids converted from GRIB1
  const std::uint32_t longest = *std::max_element(counts.begin(), counts.end());
  const bool is_global = is_full_circle(corners.span, longest);
  const double cells = is_global ? longest : std::max(2.0, std::round(corners.span * longest / 360) + 1);
  const double cell = is_global ? 360.0 / longest : corners.span / (cells - 1);
  const double start = westward ? -corners.first_longitude : corners.first_longitude;
  for (const std::uint32_t count : counts) {
    const double mesh = 360.0 / std::max(count, 1U);
    const double first = std::ceil((start - kRounding) / mesh);
    const double inside = is_global ? count : std::floor((start + corners.span + kRounding) / mesh) - first + 1;
    const auto present = static_cast<std::uint32_t>(std::clamp<double>(inside, 0, count));
    lines.push_back({0, present, (first * mesh - start) / cell, mesh / cell, present == count});
  }
  return static_cast<std::uint64_t>(cells);
}

// Sets where each line starts, and returns the total.
std::uint64_t chain(std::vector<ReducedLine>& lines) {
  std::uint64_t total = 0;
  for (ReducedLine& line : lines) line.start = std::exchange(total, total + line.count);
  return total;
}

void check_size(std::uint64_t along, std::uint64_t across, const Limits& limits) {
  if (along == 0) fail("its grid has no points");
  if (along > INT_MAX || across > INT_MAX || along * across > limits.points_per_field)
    fail("its grid expands to ", along, " x ", across, " points, above the limit of ", limits.points_per_field,
         "; raise it with METCODES_MAX_POINTS");
}

void lay_out_reduced(const Section& section, std::size_t octet, const Limits& limits, Layout& layout) {
  const bool by_column = layout.scanning.by_column();
  if (section.is_missing(by_column ? 31 : 35, 4)) fail("its lines of varying length run across its scanning mode");
  const auto counts = read_list(section, octet, section.u32(by_column ? 31 : 35));
  const Corners corners = read_corners(section, layout.scanning);
  std::uint64_t length = 0;
  if (section.u8(12) != kBetweenExtremes && !by_column)
    length = on_full_circles(counts, corners, layout.scanning.westward(), layout.reduced);
  // Regional grids often claim full circles, but count the points that are present.
  if (chain(layout.reduced) != section.u32(7)) length = between_extremes(counts, layout.reduced);
  if (const std::uint64_t total = chain(layout.reduced); total != section.u32(7))
    fail("its rows add up to ", total, " points, but its grid has ", section.u32(7));
  check_size(length, counts.size(), limits);
  layout.width = static_cast<int>(by_column ? counts.size() : length);
  layout.height = static_cast<int>(by_column ? length : counts.size());
}

// The raster has even steps, no larger than the smallest between rows, so that it leaves out no row.
void lay_out_latitudes(const Section& section, std::size_t octet, const Limits& limits, Layout& layout) {
  const std::uint32_t width = section.u32(31), rows = section.u32(35);
  if (std::uint64_t{width} * rows != section.u32(7) || layout.scanning.by_column())
    fail("its list of latitudes does not fit its grid");
  const Corners corners = read_corners(section, layout.scanning);
  const double direction = layout.scanning.northward() ? 1 : -1;
  std::vector<double> along;  // degrees from the first latitude
  for (const std::uint32_t number : read_list(section, octet, rows)) {
    const auto latitude = static_cast<double>(from_sign_and_magnitude(number, 8 * section.u8(11))) * corners.unit;
    along.push_back((latitude - corners.first_latitude) * direction);
  }
  const double span = (corners.last_latitude - corners.first_latitude) * direction;
  double finest = 180;
  for (std::size_t i = 1; i < along.size(); ++i) finest = std::min(finest, along[i] - along[i - 1]);
  if (finest <= 0 || std::abs(along.front()) > finest / 4 || std::abs(along.back() - span) > finest / 4)
    fail("its list of latitudes does not run from its first latitude to its last");
  constexpr double kMostRowsForOne = 64;
  const double steps = rows == 1 ? 0 : std::min(std::ceil(span / finest - 1e-3), kMostRowsForOne * rows);
  check_size(width, static_cast<std::uint64_t>(steps) + 1, limits);
  layout.width = static_cast<int>(width);
  layout.height = static_cast<int>(steps) + 1;
  std::size_t nearest = 0;
  for (int row = 0; row < layout.height; ++row) {
    const double here = row == 0 ? 0 : span * row / steps;
    while (nearest + 1 < along.size() && along[nearest + 1] - here < here - along[nearest]) ++nearest;
    layout.stored_rows.push_back(static_cast<int>(nearest));
  }
}

}  // namespace

void lay_out_quasi_regular(const Section& section, std::size_t list_octet, const Limits& limits, Grid& grid) {
  const int meaning = section.u8(12);
  if (meaning == kLatitudes)
    lay_out_latitudes(section, list_octet, limits, grid.layout);
  else if (meaning == kUnstated || meaning == kFullCircles || meaning == kBetweenExtremes)
    lay_out_reduced(section, list_octet, limits, grid.layout);
  else
    fail("the list after its grid template has the unknown meaning ", meaning, " (code table 3.11)");
  grid.notes.push_back(concat("A quasi-regular (reduced) grid of ", section.u32(7), " points is expanded to ",
                              grid.layout.width, " x ", grid.layout.height, " by nearest neighbour."));
}

}  // namespace metcodes::grib2
