#include "codec/aviation/runways.h"

#include <array>

#include "codec/aviation/conditions.h"

namespace metcodes::aviation {
namespace {

constexpr std::string_view kAll = "ALL";
constexpr int kLastRunway = 36, kAllRunways = 88, kRepeated = 99, kAddedForRight = 50;

// 15.7.3, and the figures of the European Air Navigation Plan (note to 15.13.6.1).
bool take_designator(Cursor& cursor, Runway& runway) {
  const std::string_view start = cursor.rest();
  const int number = cursor.take_figures(2);
  if (number < 0) return false;
  if (number == kAllRunways) {
    runway.designator = kAll;
  } else if (number > kAddedForRight && number <= kAddedForRight + kLastRunway) {
    runway.designator = {static_cast<char>(start[0] - kAddedForRight / 10), start[1], 'R'};
  } else {
    if (!cursor.rest().starts_with("CLRD")) cursor.take_any({"LL", "RR", "L", "C", "R"});
    runway.designator = start.substr(0, start.size() - cursor.rest().size());
  }
  return number <= kLastRunway || number == kAllRunways || number == kRepeated || runway.designator[0] != start[0];
}

bool take_range(Cursor& cursor, Measure& range) {
  range.bound = take_bound(cursor);
  range.value = cursor.take_figures(4);
  return range.value >= 0;
}

// 15.7.4 to 15.7.6. Where the extremes are given, the mean is not.
bool read_visual_range(Cursor cursor, Runway& runway) {
  if (!cursor.take("////")) {
    if (!take_range(cursor, runway.range)) return false;
    if (cursor.take("V")) {
      std::swap(runway.range, runway.least_range);
      if (!take_range(cursor, runway.greatest_range)) return false;
    }
  }
  if (cursor.take("FT")) {
    for (Measure* range : {&runway.range, &runway.least_range, &runway.greatest_range})
      range->value = range->value * 3048 / 10000;
  }
  cursor.take("/");
  if (const std::string_view tendency = cursor.take_any({"U", "D", "N"}); !tendency.empty())
    runway.tendency = tendency[0];
  return cursor.empty();
}

// Figures, or as many solidi, which leave `figure` missing.
bool take_figure(Cursor& cursor, std::size_t count, double& figure) {
  if (cursor.take(std::string_view("//", count))) return true;
  figure = cursor.take_figures(count);
  return figure >= 0;
}

// Code tables 0919, 0519, 1079 and 0366.
bool read_state(Cursor cursor, Runway& runway) {
  constexpr std::array<std::string_view, 5> kBrakingActions = {"poor", "medium/poor", "medium", "medium/good", "good"};
  runway.subject = Runway::Subject::state;
  if (cursor.rest() == "SNOCLO") return runway.is_closed = true;
  double depth = kMissing, friction = kMissing;
  runway.is_cleared = cursor.take("CLRD");
  if (!runway.is_cleared && !(take_figure(cursor, 1, runway.deposit) && take_figure(cursor, 1, runway.contamination) &&
                              take_figure(cursor, 2, depth)))
    return false;
  if (!take_figure(cursor, 2, friction) || !cursor.empty()) return false;
  if (depth <= 90) runway.depth = depth / 1000;
  if (depth >= 92 && depth <= 98) runway.depth = (depth - 90) * 5 / 100;
  runway.is_closed = depth == 99;
  if (friction <= 90) runway.friction = friction / 100;
  if (friction >= 91 && friction <= 95)
    runway.braking_action = kBrakingActions[static_cast<std::size_t>(friction) - 91];
  if (friction == 99) runway.braking_action = "unreliable";
  return true;
}

// WS R27L or WS ALL RWY, and the older WS RWY27L and WS TKOF RWY27L.
bool take_wind_shear(Groups& groups, std::vector<Runway>& runways) {
  Groups rest = groups;
  rest.skip();
  if (!rest.take("TKOF")) rest.take("LDG");
  const std::size_t before = runways.size();
  for (Groups next = rest;; rest = next) {
    Runway runway{.subject = Runway::Subject::wind_shear};
    if (next.take("ALL")) {
      if (!next.take("RWY")) break;
      runway.designator = kAll;
    } else {
      const bool stands_apart = next.take("RWY");
      Cursor cursor(next.take());
      if (!stands_apart && cursor.take_any({"RWY", "R"}).empty()) break;
      if (!take_designator(cursor, runway) || !cursor.empty()) break;
    }
    runways.push_back(std::move(runway));
  }
  if (runways.size() != before) groups = rest;
  return runways.size() != before;
}

std::optional<Runway> parse_runway(std::string_view group, bool is_supplementary) {
  if (group == "SNOCLO" || group == "R/SNOCLO")
    return Runway{.subject = Runway::Subject::state, .designator = std::string(kAll), .is_closed = true};
  Cursor cursor(group);
  const bool has_letter = cursor.take("R");
  if (!has_letter && !(is_supplementary && group.size() == 8)) return std::nullopt;
  Runway runway;
  if (!(has_letter && cursor.take("//")) && !take_designator(cursor, runway)) return std::nullopt;
  // The state has had a solidus after the designator only since 2008.
  if (Cursor after = cursor; has_letter && after.take("/")) {
    if (Runway found = runway; read_visual_range(after, found)) return found;
    if (Runway found = runway; read_state(after, found)) return found;
  }
  return (is_supplementary && read_state(cursor, runway)) ? std::optional(runway) : std::nullopt;
}

}  // namespace

bool take_runway(Groups& groups, bool is_supplementary, std::vector<Runway>& runways) {
  if (groups.front() == "WS") return take_wind_shear(groups, runways);
  auto runway = parse_runway(groups.front(), is_supplementary);
  if (!runway) return false;
  runways.push_back(std::move(*runway));
  groups.skip();
  return true;
}

}  // namespace metcodes::aviation
