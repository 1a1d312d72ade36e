#include "codec/observations/meaning/geometry.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

namespace metcodes {
namespace {

static_assert(std::endian::native == std::endian::little, "well-known binary is written as it lies in memory");

using Path = std::vector<Point>;

enum WkbType : std::uint32_t { kPoint = 1, kLineString, kPolygon, kMultiLineString = 5, kMultiPolygon };

bool same(Point one, Point other) { return one.longitude == other.longitude && one.latitude == other.latitude; }

// Takes each edge the short way round, so longitudes may run past 180.
Path unwrapped(std::span<const Point> vertices) {
  Path path;
  for (Point point : vertices) {
    if (!path.empty()) point.longitude += 360 * std::round((path.back().longitude - point.longitude) / 360.000001);
    if (path.empty() || !same(path.back(), point)) path.push_back(point);
  }
  return path;
}

// Cuts an unwrapped path at each antimeridian, and brings the pieces back to -180..180.
std::vector<Path> cut(const Path& path) {
  std::vector<Path> pieces;
  const auto sheet_of = [](Point from, Point to) {
    return std::floor(((from.longitude + to.longitude) / 2 + 180) / 360);
  };
  const auto is_on_the_cut = [](Point from, Point to) {
    return from.longitude == to.longitude && std::abs(std::remainder(from.longitude, 360)) == 180;
  };
  std::size_t lead = 1;
  while (lead + 1 < path.size() && is_on_the_cut(path[lead - 1], path[lead])) ++lead;
  double sheet = sheet_of(path[lead - 1], path[lead]);
  const auto add = [&](Point from, Point to) {
    const double own = is_on_the_cut(from, to) ? sheet : sheet_of(from, to);
    const auto back = [&](Point point) {
      return Point{std::round((point.longitude - 360 * own) * 1e9) / 1e9, point.latitude};
    };
    if (pieces.empty() || own != sheet) pieces.push_back({back(from)});
    pieces.back().push_back(back(to));
    sheet = own;
  };
  for (std::size_t at = 1; at < path.size(); ++at) {
    const Point from = path[at - 1], to = path[at];
    const auto [west, east] = std::minmax(from.longitude, to.longitude);
    const double meridian = 180 + 360 * std::floor((east - 180) / 360);
    if (west < meridian && meridian < east) {
      const double share = (meridian - from.longitude) / (to.longitude - from.longitude);
      const Point crossing{meridian, from.latitude + share * (to.latitude - from.latitude)};
      add(from, crossing);
      add(crossing, to);
    } else {
      add(from, to);
    }
  }
  return pieces;
}

// A ring that goes round the Earth encloses the nearer pole.
bool is_clockwise(const Path& ring) {
  double area = 0;
  for (std::size_t at = 1; at < ring.size(); ++at)
    area += (ring[at].longitude - ring[at - 1].longitude) * (ring[at].latitude + ring[at - 1].latitude);
  const bool goes_round = std::abs(ring.back().longitude - ring.front().longitude) > 180;
  return goes_round ? area < 0 : area > 0;
}

// Joins the pieces of an anticlockwise ring along the edge of the map: up its east side and down its west side.
std::vector<Path> rings_of(std::vector<Path> pieces) {
  constexpr double kLap = 400;
  constexpr std::array<std::pair<double, Point>, 4> kCorners = {
      {{185, {180, 90}}, {195, {-180, 90}}, {385, {-180, -90}}, {395, {180, -90}}}};
  const auto along = [](Point point) { return point.longitude > 0 ? 90 + point.latitude : 290 - point.latitude; };
  const auto ahead = [&](double from, double to) { return std::fmod(to - from + kLap, kLap); };
  std::vector<Path> rings;
  while (!pieces.empty()) {
    Path ring = std::move(pieces.back());
    pieces.pop_back();
    for (bool closed = false; !closed;) {
      const double end = along(ring.back());
      const auto distance = [&](const Path& piece) { return ahead(end, along(piece.front())); };
      const auto next = std::ranges::min_element(pieces, {}, distance);
      closed = next == pieces.end() || distance(ring) <= distance(*next);
      const double gap = distance(closed ? ring : *next);
      const std::size_t first_corner = ring.back().longitude > 0 ? 0 : 2;
      for (std::size_t corner = first_corner; corner < first_corner + kCorners.size(); ++corner)
        if (const auto& [place, point] = kCorners[corner % kCorners.size()]; ahead(end, place) < gap)
          ring.push_back(point);
      if (closed) break;
      ring.insert(ring.end(), next->begin(), next->end());
      pieces.erase(next);
    }
    ring.push_back(Point(ring.front()));
    ring.erase(std::unique(ring.begin(), ring.end(), same), ring.end());
    if (ring.size() > 3) rings.push_back(std::move(ring));
  }
  return rings;
}

std::vector<Path> cut_ring(Path ring) {
  constexpr std::size_t kMostPieces = 1000;
  if (is_clockwise(ring)) std::ranges::reverse(ring);
  std::vector<Path> pieces = cut(ring);
  if (same(pieces.back().back(), pieces.front().front())) {
    if (pieces.size() == 1) return pieces;
    pieces.back().insert(pieces.back().end(), pieces.front().begin() + 1, pieces.front().end());
    pieces.erase(pieces.begin());
  }
  return pieces.size() > kMostPieces ? std::vector<Path>() : rings_of(std::move(pieces));
}

template <typename Value>
void put(std::string& wkb, Value value) {
  wkb.append(reinterpret_cast<const char*>(&value), sizeof value);
}

void put_heading(std::string& wkb, WkbType type) {
  wkb += '\1';
  put(wkb, type);
}

}  // namespace

std::optional<Outline> make_outline(std::span<const Point> vertices, bool closed) {
  Path path = unwrapped(vertices);
  if (path.size() < 2) return std::nullopt;
  if (closed) {
    path.push_back(Point(path.front()));
    Path ring = unwrapped(path);
    path.pop_back();
    closed = ring.size() > 3;
    if (closed) path = std::move(ring);
  }
  const std::vector<Path> parts = closed ? cut_ring(path) : cut(path);
  if (parts.empty()) return std::nullopt;

  Outline outline{{}, {180, 90}, {-180, -90}};
  if (parts.size() > 1) {
    put_heading(outline.wkb, closed ? kMultiPolygon : kMultiLineString);
    put(outline.wkb, static_cast<std::uint32_t>(parts.size()));
  }
  for (const Path& part : parts) {
    put_heading(outline.wkb, closed ? kPolygon : kLineString);
    if (closed) put(outline.wkb, std::uint32_t{1});
    put(outline.wkb, static_cast<std::uint32_t>(part.size()));
    for (const Point point : part) {
      put(outline.wkb, point);
      outline.south_west = {std::min(outline.south_west.longitude, point.longitude),
                            std::min(outline.south_west.latitude, point.latitude)};
      outline.north_east = {std::max(outline.north_east.longitude, point.longitude),
                            std::max(outline.north_east.latitude, point.latitude)};
    }
  }
  return outline;
}

}  // namespace metcodes
