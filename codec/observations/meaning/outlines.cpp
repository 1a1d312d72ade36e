#include "codec/observations/meaning/outlines.h"

#include <geodesic.h>

#include <utility>

namespace metcodes {
namespace {

constexpr double kLine = 1, kArea = 2;  // code table 0 08 007

// On the WGS 84 ellipsoid. With a vertex every two degrees, an edge falls short of the radius by 0.015 %.
std::optional<Outline> circle(Point centre, double metres) {
  constexpr int kVertices = 180;
  constexpr double kEquatorialRadius = 6378137, kFlattening = 1 / 298.257223563, kLargest = 1e7;
  if (!(metres > 0 && metres < kLargest)) return std::nullopt;
  geod_geodesic ellipsoid{};
  geod_init(&ellipsoid, kEquatorialRadius, kFlattening);
  std::vector<Point> ring(kVertices);
  for (int index = 0; index < kVertices; ++index)
    geod_direct(&ellipsoid, centre.latitude, centre.longitude, -360.0 * index / kVertices, metres,
                &ring[index].latitude, &ring[index].longitude, nullptr);
  return make_outline(ring, true);
}

}  // namespace

void OutlineCollector::clear() {
  found_.clear();
  vertices_.clear();
  centre_ = {};
  half_vertex_ = Role::none;
}

bool OutlineCollector::completes_vertex(Role role) {
  const bool completes = half_vertex_ != Role::none && half_vertex_ != role;
  half_vertex_ = completes ? Role::none : role;
  return completes;
}

void OutlineCollector::add_vertex(std::uint32_t owner, Point point, double dimension) {
  if (owner != owner_) finish();
  owner_ = owner;
  dimension_ = dimension;
  centre_ = {};
  if (point.exists()) vertices_.push_back(point);
}

void OutlineCollector::finish() {
  half_vertex_ = Role::none;
  if (vertices_.empty()) return;
  if (vertices_.size() == 1) centre_ = vertices_[0];
  if (auto outline = dimension_ >= kLine ? make_outline(vertices_, dimension_ >= kArea) : std::nullopt)
    found_.push_back({owner_, std::move(*outline)});
  vertices_.clear();
}

void OutlineCollector::add_radius(std::uint32_t owner, double metres) {
  finish(owner);
  if (owner != owner_ || !centre_.exists()) return;
  if (auto outline = circle(std::exchange(centre_, {}), metres)) found_.push_back({owner, std::move(*outline)});
}

}  // namespace metcodes
