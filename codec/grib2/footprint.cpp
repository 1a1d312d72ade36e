#include "codec/grib2/footprint.h"

#include <algorithm>
#include <cmath>

#include "codec/grib2/grid.h"
#include "codec/grib2/grid/projection.h"

namespace metcodes::grib2 {
namespace {

using Ring = std::vector<LonLat>;  // open until it is put into a footprint

struct Box {
  double west, south, east, north;
};

Point between(Point from, Point to, double share) {
  return {std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)};
}

Ring rectangle(Box box) {
  box.south = std::max(box.south, -90.0);
  box.north = std::min(box.north, 90.0);
  return {{box.west, box.south}, {box.east, box.south}, {box.east, box.north}, {box.west, box.north}};
}

// The last place on the Earth along the line from `inside`, which is on it, to `edge`.
LonLat last_place(const Projection& projection, Point inside, LonLat inside_place, Point edge) {
  if (const auto place = projection.inverse(edge)) return *place;
  constexpr int kHalvings = 24;
  for (int i = 0; i < kHalvings; ++i) {
    const Point middle = between(inside, edge, 0.5);
    const auto place = projection.inverse(middle);
    (place ? inside : edge) = middle;
    if (place) inside_place = *place;
  }
  return inside_place;
}

// The raster's border, anticlockwise, drawn in to the limb where it is in space. Longitudes are continuous.
Ring trace_border(const Projection& projection, const Box& box) {
  constexpr int kPointsPerSide = 32;
  // A satellite's view has the Earth round the origin.
  const Point centre = between({box.west, box.south}, {box.east, box.north}, 0.5);
  const Point nearest{std::clamp(0.0, box.west, box.east), std::clamp(0.0, box.south, box.north)};
  const Point inside = projection.inverse(centre) ? centre : nearest;
  const auto inside_place = projection.inverse(inside);
  if (!inside_place) return {};
  const Point corners[] = {{box.west, box.south}, {box.east, box.south}, {box.east, box.north}, {box.west, box.north}};
  Ring ring;
  for (int i = 0; i < 4 * kPointsPerSide; ++i) {
    const int side = i / kPointsPerSide;
    const Point edge = between(corners[side], corners[(side + 1) % 4], i % kPointsPerSide / double{kPointsPerSide});
    LonLat place = last_place(projection, inside, *inside_place, edge);
    if (!ring.empty())
      place.longitude = ring.back().longitude + std::remainder(place.longitude - ring.back().longitude, 360);
    ring.push_back(place);
  }
  return ring;
}

// Twice the area, positive for an anticlockwise ring.
double signed_area(const Ring& ring) {
  double sum = 0;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const LonLat &from = ring[i], &to = ring[(i + 1) % ring.size()];
    sum += from.longitude * to.latitude - to.longitude * from.latitude;
  }
  return sum;
}

// The part of `ring` with longitudes up to 180 (`side` 1) or from -180 (`side` -1).
Ring clip(const Ring& ring, double side) {
  Ring kept;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const LonLat &from = ring[i], &to = ring[(i + 1) % ring.size()];
    const double from_beyond = side * from.longitude - 180, to_beyond = side * to.longitude - 180;
    if (from_beyond <= 0) kept.push_back(from);
    if (from_beyond * to_beyond < 0)
      kept.push_back({side * 180, std::lerp(from.latitude, to.latitude, from_beyond / (from_beyond - to_beyond))});
  }
  return kept;
}

void add_clipped(Ring ring, double shift, Footprint& polygons) {
  for (LonLat& place : ring) place.longitude += shift;
  ring = clip(clip(ring, 1), -1);
  if (signed_area(ring) <= 0) return;
  ring.push_back(ring.front());
  polygons.push_back(std::move(ring));
}

// A border that goes once round a pole, repeated to both sides and closed over that pole.
Ring cap(const Ring& border, double turn) {
  Ring ring;
  for (int copy = -2; copy <= 2; ++copy)
    for (const LonLat& place : border) ring.push_back({place.longitude + copy * turn, place.latitude});
  const double pole = turn > 0 ? 90 : -90;
  ring.push_back({ring.back().longitude, pole});
  ring.push_back({ring.front().longitude, pole});
  return ring;
}

}  // namespace

Footprint footprint(const Placement& placement, int width, int height) {
  const Box box{placement.west, placement.north - height * placement.step_y, placement.west + width * placement.step_x,
                placement.north};
  const bool is_plain = placement.crs.starts_with("+proj=longlat");
  const bool is_rotated = placement.crs.starts_with("+proj=ob_tran");
  const bool goes_round = (is_plain || is_rotated) && box.east - box.west > 360 - 1e-6;
  Footprint polygons;
  if (goes_round) {
    add_clipped(rectangle(is_plain ? Box{-180, box.south, 180, box.north} : Box{-180, -90, 180, 90}), 0, polygons);
    return polygons;
  }
  const Ring ring = is_plain ? rectangle(box) : trace_border(Projection(placement.crs), box);
  if (ring.empty()) return polygons;
  const double turn = is_plain ? 0 : 360 * std::round((ring.back().longitude - ring.front().longitude) / 360);
  if (turn != 0) {
    add_clipped(cap(ring, turn), 0, polygons);
  } else if (signed_area(ring) < 0) {  // the border runs round what is left out, so both poles are inside
    add_clipped(rectangle({-180, -90, 180, 90}), 0, polygons);
  } else {
    for (const double shift : {0, -360, 360}) add_clipped(ring, shift, polygons);
  }
  return polygons;
}

}  // namespace metcodes::grib2
