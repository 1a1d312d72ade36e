#include "codec/observations/rows/standard_shapes.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace metcodes::standard {
namespace {

using Row = SubsetRows::Row;

// Calls `take` with each run of rows that `belong` together.
template <typename Belong, typename Take>
void for_each_run(std::span<Row> rows, const Belong& belong, const Take& take) {
  while (!rows.empty()) {
    const auto end = std::ranges::find_if(rows, [&](const Row& row) { return !belong(rows.front(), row); });
    take(std::span(rows.begin(), end));
    rows = std::span(end, rows.end());
  }
}

void sum_up(const Layer& layer, std::span<const Cell> next, std::span<Cell> sum) {
  for (std::size_t column = 0; column < sum.size(); ++column) {
    using Summary = ColumnRole::Summary;
    const Summary summary = layer.roles[column].summary;
    if (next[column].is_null()) continue;
    if (sum[column].is_null() || summary == Summary::last ||
        (summary == Summary::least && next[column].number() < sum[column].number()) ||
        (summary == Summary::most && next[column].number() > sum[column].number()))
      sum[column] = next[column];
  }
}

// A subset may hold several storms, which its texts tell apart. A storm that stays in one place has no line.
void make_tracks(const Layer& layer, const Batch& texts, SubsetRows& subset) {
  const auto is_same_storm = [&](const Row& one, const Row& other) {
    for (std::size_t column = 0; column < subset.width; ++column) {
      const Cell first = subset.cells_of(one)[column], second = subset.cells_of(other)[column];
      if (layer.table.columns()[column].type == ColumnType::text && !first.is_null() && !second.is_null() &&
          texts.text(first) != texts.text(second))
        return false;
    }
    return true;
  };
  std::erase_if(subset.rows, [](const Row& row) { return !row.point.exists(); });
  std::vector<Row> tracks;
  for_each_run(subset.rows, is_same_storm, [&](std::span<Row> steps) {
    std::vector<Point> points;
    for (const Row& step : steps) {
      points.push_back(step.point);
      sum_up(layer, subset.cells_of(step), subset.cells_of(steps.front()));
    }
    if (auto line = make_outline(points, false))
      tracks.emplace_back(steps.front()).outline = &subset.outlines.emplace_back(std::move(*line));
  });
  subset.rows = std::move(tracks);
}

// The centre comes first, and then the points of each side, in no fixed order.
void make_arms(SubsetRows& subset) {
  std::vector<std::pair<std::uint32_t, Point>>& anchors = subset.anchors;
  if (subset.rows.empty() || anchors.empty()) return;
  const Point centre = anchors.front().second;
  const auto distance = [&](Point point) {
    return std::hypot(point.latitude - centre.latitude, std::remainder(point.longitude - centre.longitude, 360) *
                                                            std::cos(centre.latitude * std::numbers::pi / 180));
  };
  std::array<std::vector<Point>, 2> sides;
  for (const auto& [step, point] : std::span(anchors).subspan(1))
    if (point.exists()) sides[step == anchors[1].first ? 0 : 1].push_back(point);
  if (centre.exists()) {
    std::ranges::sort(sides[0], std::greater(), distance);
    std::ranges::sort(sides[1], std::less(), distance);
    sides[0].push_back(centre);
  }
  sides[0].insert(sides[0].end(), sides[1].begin(), sides[1].end());
  if (auto line = make_outline(sides[0], false))
    subset.rows.front().outline = &subset.outlines.emplace_back(std::move(*line));
}

// By the notes to sequence 3 01 027. Sections with no limit of their own span the volume, and a lower and an upper
// limit at one level say that it goes on past that level.
void share_extent(const Layer& layer, SubsetRows& subset) {
  const std::size_t base = layer.table.find("base").value_or(0), top = layer.table.find("top").value_or(0),
                    level = layer.table.find("flight_level").value_or(0);
  const auto is_same_feature = [](const Row& one, const Row& other) {
    return one.parent == other.parent && one.time == other.time;
  };
  for_each_run(subset.rows, is_same_feature, [&](std::span<Row> sections) {
    double lowest = kMissing, highest = kMissing;
    for (const Row& section : sections) {
      const std::span<const Cell> cells = subset.cells_of(section);
      const bool spans = sections.size() > 1 && cells[base].is_null() && cells[top].is_null();
      lowest = std::fmin(lowest, cells[spans ? level : base].number());
      highest = std::fmax(highest, cells[spans ? level : top].number());
    }
    if (lowest >= highest) lowest = highest = kMissing;
    for (const Row& section : sections) {
      subset.cells_of(section)[base] = std::isnan(lowest) ? Cell::null() : Cell::of_number(lowest);
      subset.cells_of(section)[top] = std::isnan(highest) ? Cell::null() : Cell::of_number(highest);
    }
  });
}

// Some encoders put metres where the element is a geopotential, and these would come out ten times too low. Above
// 700 hPa, no real level lies below a quarter of its height in an isothermal atmosphere.
void drop_heights_in_doubt(const Layer& layer, SubsetRows& subset) {
  constexpr double kScaleHeight = 7500, kSeaLevel = 101325, kHighestPressure = 70000;
  const std::size_t pressure = layer.table.find("pressure").value_or(0),
                    height = layer.table.find("geopotential_height").value_or(0);
  std::ptrdiff_t doubts = 0;
  for (const Row& row : subset.rows) {
    const double pascals = subset.cells_of(row)[pressure].number(), metres = subset.cells_of(row)[height].number();
    if (pascals > 0 && pascals <= kHighestPressure && !std::isnan(metres))
      doubts += metres < kScaleHeight * std::log(kSeaLevel / pascals) / 4 ? 1 : -1;
  }
  if (doubts <= 0) return;
  for (const Row& row : subset.rows) subset.cells_of(row)[height] = Cell::null();
}

}  // namespace

void give_shape(Report::Shape shape, const Layer& layer, const Batch& texts, SubsetRows& subset) {
  if (shape == Report::Shape::track) make_tracks(layer, texts, subset);
  if (shape == Report::Shape::arms) make_arms(subset);
  if (shape == Report::Shape::sections) share_extent(layer, subset);
  if (shape == Report::Shape::sounding) drop_heights_in_doubt(layer, subset);
}

}  // namespace metcodes::standard
