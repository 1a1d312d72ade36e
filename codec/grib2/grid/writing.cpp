#include "codec/grib2/grid/writing.h"

#include <algorithm>
#include <charconv>

#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {

ProjTerms::ProjTerms(std::string_view crs, double major, double minor) : major_(major), minor_(minor) {
  for (const std::string_view word : tables::words(crs)) {
    const std::size_t equals = std::min(word.find('='), word.size());
    terms_.emplace(word.substr(1, equals - 1), word.substr(std::min(equals + 1, word.size())));
  }
  if (text("o_proj").starts_with("l") && text("o_proj").find("lat") != std::string::npos) terms_["o_proj"] = "longlat";
  if (text("proj") == "utm") {
    terms_["proj"] = "tmerc";
    terms_.insert({{"lon_0", concat(number("zone") * 6 - 183)},
                   {"k", "0.9996"},
                   {"x_0", "500000"},
                   {"y_0", has("south") ? "10000000" : "0"}});
  }
  // Web Mercator has the datum WGS 84, but is drawn on a sphere.
  major_ = number("R", number("a", major_));
  minor_ = number("R", number("b", minor_));
}

std::string ProjTerms::text(const std::string& name) const { return has(name) ? terms_.at(name) : ""; }

double ProjTerms::number(const std::string& name, double otherwise) const {
  if (!has(name)) return otherwise;
  const std::string& digits = terms_.at(name);
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc() || end != digits.data() + digits.size()) fail("its ", name, " of ", digits, " is no number");
  return value;
}

std::string ProjTerms::on_bare_earth() const {
  constexpr std::string_view kLeftOut[] = {"R",        "a",       "b",          "f",         "rf",    "ellps",
                                           "datum",    "towgs84", "nadgrids",   "type",      "units", "to_meter",
                                           "lon_wrap", "vunits",  "geoidgrids", "geoid_crs", "proj"};
  std::string crs = "+proj=" + text("proj");
  for (const auto& [name, value] : terms_)
    if (std::find(std::begin(kLeftOut), std::end(kLeftOut), name) == std::end(kLeftOut))
      crs += concat(" +", name, value.empty() ? "" : "=", value);
  return crs + proj_term("a", major_) + proj_term("b", minor_);
}

Point centre_of(const Placement& placement, double column, double row) {
  return {placement.west + (column + 0.5) * placement.step_x, placement.north - (row + 0.5) * placement.step_y};
}

Point GridDraft::first_point() const { return centre_of(request.placement, 0, northward ? request.height - 1 : 0); }

Point GridDraft::last_point() const {
  return centre_of(request.placement, request.width - 1, northward ? 0 : request.height - 1);
}

void GridDraft::set_latitude(std::size_t octet, double latitude) {
  constexpr double kRounding = 1e-3;
  if (!(std::abs(latitude) <= 90 + kRounding)) fail("it reaches a latitude of ", latitude, " degrees");
  section.set_signed(octet, 4, std::clamp(latitude, -90.0, 90.0) * 1e6);
}

void GridDraft::set_longitude(std::size_t octet, double longitude) {
  const double millionths = std::round(longitude * 1e6);
  section.set(octet, 4, millionths - 360e6 * std::floor(millionths / 360e6), "a longitude");
}

void GridDraft::set_place(std::size_t octet, Point point) {
  const auto place = map.inverse(point);
  if (!place) fail("one of its corners is off the Earth");
  set_latitude(octet, place->latitude);
  set_longitude(octet + 4, place->longitude);
}

void GridDraft::set_lengths(std::size_t octet, double scale) {
  section.set_signed(octet, 4, request.placement.step_x / scale * 1e3, "its grid length in millimetres");
  section.set_signed(octet + 4, 4, request.placement.step_y / scale * 1e3, "its grid length in millimetres");
}

Grid GridDraft::read_back() const {
  GridOptions options;
  if (request.counts_from_zero) options.first_pixel = 0;
  return read_grid(section.finish(), options, {.points_per_field = UINT32_MAX});
}

}  // namespace metcodes::grib2
