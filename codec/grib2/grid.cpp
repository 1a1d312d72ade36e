#include "codec/grib2/grid.h"

#include <algorithm>
#include <climits>

#include "codec/grib2/grid/templates.h"

namespace metcodes::grib2 {
namespace {

struct Template {
  int number;
  std::string_view name;
  std::size_t scanning_octet;              ///< 0 if it is not known
  Placement (*place)(const GridContext&);  ///< null if we can give only the pixels
  std::size_t list_octet = 0;              ///< where the list of a quasi-regular grid starts
};

constexpr Template kTemplates[] = {
    {0, "latitude/longitude", 72, place_latitude_longitude, 73},
    {1, "rotated latitude/longitude", 72, place_rotated, 85},
    {2, "stretched latitude/longitude", 72, nullptr, 85},
    {3, "stretched and rotated latitude/longitude", 72, nullptr, 97},
    {4, "variable resolution latitude/longitude", 48, nullptr},
    {5, "variable resolution rotated latitude/longitude", 48, nullptr},
    {10, "Mercator", 60, place_mercator},
    {12, "transverse Mercator", 60, place_transverse_mercator},
    {13, "Mercator", 60, place_mercator},
    {20, "polar stereographic", 65, place_polar_stereographic},
    {23, "polar stereographic", 65, place_polar_stereographic},
    {30, "Lambert conformal", 65, place_lambert_conformal},
    {31, "Albers equal-area", 65, place_albers},
    {33, "Lambert conformal", 65, place_lambert_conformal},
    {40, "Gaussian", 72, place_latitude_longitude, 73},
    {41, "rotated Gaussian", 72, place_rotated, 85},
    {42, "stretched Gaussian", 72, nullptr, 85},
    {43, "stretched and rotated Gaussian", 72, nullptr, 97},
    {kSpaceViewTemplate, "space view", 64, place_space_view},
    {110, "equatorial azimuthal equidistant", 57, nullptr},
    {140, "Lambert azimuthal equal-area", 64, place_lambert_azimuthal},
    {204, "curvilinear orthogonal", 72, nullptr},
    {32768, "rotated Arakawa E", 72, nullptr},
    {32769, "rotated latitude/longitude", 72, place_ncep_rotated},
};
constexpr Template kUnknown{-1, "unknown", 0, nullptr};

void refuse_non_rasters(int number) {
  const auto refuse = [&](const char* what) {
    fail("it is ", what, " (grid template 3.", number, "), not a raster; interpolate it to a grid first");
  };
  if ((number >= 50 && number <= 53) || (number >= 61 && number <= 63)) refuse("a field of spectral coefficients");
  if (number == 100) refuse("on a triangular, icosahedral grid");
  if (number == 101) refuse("on an unstructured grid");
  if (number == 150) refuse("on a HEALPix grid");
  if (number == 120) refuse("a radar sweep in azimuth and range");
  if (number == 1000 || number == 1100 || number == 1200) refuse("a cross-section or time section");
}

// Most templates have their size in these octets, so one that is not known may still give its pixels.
bool has_usual_size(const Section& section) {
  return section.size() >= 38 && std::uint64_t{section.u32(31)} * section.u32(35) == section.u32(7);
}

void lay_out_regular(const Section& section, Layout& layout) {
  const std::uint32_t width = section.u32(31), height = section.u32(35);
  if (!has_usual_size(section) || width > INT_MAX || height > INT_MAX)
    fail("its grid of ", width, " x ", height, " (template 3.", section.u16(13), ") does not fit its ", section.u32(7),
         " points");
  layout.width = static_cast<int>(width);
  layout.height = static_cast<int>(height);
}

}  // namespace

bool is_quasi_regular(const Section& section) {
  if (section.u8(11) == 0 || section.is_missing(11, 1)) return false;
  // Some encoders append the list but give it no meaning. The missing size shows that it is one of lengths.
  return section.u8(12) != 0 || (section.size() >= 38 && (section.is_missing(31, 4) || section.is_missing(35, 4)));
}

Grid read_grid(const Section& section, const GridOptions& options, const Limits& limits) {
  const int number = section.u16(13);
  refuse_non_rasters(number);
  if (section.is_missing(13, 2)) fail("its grid is predefined by its centre, and not described in the message");
  if (section.u32(7) == 0) fail("its grid has no points");
  if (section.u32(7) > limits.points_per_field)
    fail("its grid has ", section.u32(7), " points, above the limit of ", limits.points_per_field,
         "; raise it with METCODES_MAX_POINTS");
  const auto* found = std::find_if(std::begin(kTemplates), std::end(kTemplates),
                                   [&](const Template& row) { return row.number == number; });
  const Template& form = found == std::end(kTemplates) ? kUnknown : *found;
  if (&form == &kUnknown && !has_usual_size(section))
    fail("its grid template 3.", number, " is not known, so its ", section.u32(7), " points can't be put in rows");

  Grid grid{form.name};
  if (form.scanning_octet != 0) grid.layout.scanning = {section.u8(form.scanning_octet)};
  if (form.list_octet != 0 && is_quasi_regular(section))
    lay_out_quasi_regular(section, form.list_octet, limits, grid);
  else
    lay_out_regular(section, grid.layout);
  try {
    if (form.place == nullptr) fail("its template has no coordinate system here");
    if (grid.layout.scanning.staggered()) fail("its points are staggered");
    grid.placement = form.place({section, options, grid});
  } catch (const DecodeError& error) {
    grid.layout.roll = 0;
    grid.nominal = nullptr;
    grid.warnings = {
        concat("the ", form.name, " grid (template 3.", number, ") is given no place on the Earth: ", error.what())};
  }
  // A template may read the Earth's shape twice.
  for (auto* texts : {&grid.notes, &grid.warnings}) {
    std::sort(texts->begin(), texts->end());
    texts->erase(std::unique(texts->begin(), texts->end()), texts->end());
  }
  return grid;
}

}  // namespace metcodes::grib2
