#include "codec/grib2/grid/nominal_grids.h"

#include <algorithm>
#include <utility>

namespace metcodes::grib2 {
namespace {

constexpr SatelliteSeries kSecondGeneration{35785831, " +a=6378169 +b=6356583.8", 180, true};
constexpr SatelliteSeries kThirdGeneration{35786400, " +ellps=WGS84", 70, false};
constexpr double kSeviri = 3000.403165817;

constexpr NominalGrid kGrids[] = {
    {"MSG 1 km", kSecondGeneration, 11136, kSeviri / 3, 5566, 5566},
    {"MSG 3 km", kSecondGeneration, 3712, kSeviri, 1856, 1856},
    {"MSG 9 km", kSecondGeneration, 1237, kSeviri * 3, 619, 619},
    {"MTG 500 m", kThirdGeneration, 22272, 500, 11136.5, 11136},
    {"MTG 1 km", kThirdGeneration, 11136, 1000, 5568.5, 5568},
    {"MTG 2 km", kThirdGeneration, 5568, 2000, 2784.5, 2784},
    {"MTG 32 km", kThirdGeneration, 348, 32000, 174.5, 174},
};

constexpr double kDistance = 6.6107;  // of the orbit from the Earth's centre, in radii

bool is_geostationary(const Section& section) { return std::abs(section.u32(69) / 1e6 - kDistance) <= 1e-3; }

// By how many pixels dx differs from the Earth's diameter on the grid. dy is no guide: real files have it wrong.
double diameter_error(const NominalGrid& grid, const Section& section) {
  return std::abs(section.u32(48) - grid.series.height * 2 * std::asin(1 / kDistance) / grid.step);
}

// Whether an axis spans the full disc. No way of counting puts the satellite further from its middle than this.
bool is_whole(const NominalGrid& grid, std::uint32_t size, double declared, double sector) {
  constexpr double kSlack = 3.5;
  return std::cmp_equal(size, grid.side) && sector == 0 && std::abs(declared - grid.side / 2.0) <= kSlack;
}

bool is_full_disc(const NominalGrid& grid, const Section& section) {
  const auto spans = [&](std::size_t size, std::size_t centre, std::size_t sector) {
    return is_whole(grid, section.u32(size), section.s32(centre) / 1e3,
                    section.is_missing(sector, 4) ? 0 : section.s32(sector));
  };
  return spans(31, 56, 73) && spans(35, 60, 77);
}

bool fits(const NominalGrid& grid, const Section& section, double longitude) {
  if (std::abs(longitude) > grid.series.farthest) return false;
  const double diameter = section.u32(48), error = diameter_error(grid, section);
  // A full disc is known by its size, even if dx is missing or is the image's width. A sector has only dx to go by,
  // and GOES's pixels are 0.2 % larger than MTG's.
  if (is_full_disc(grid, section)) return diameter == 0 || section.is_missing(48, 4) || error <= 0.03 * diameter;
  return error <= std::max(1.0, 0.001 * diameter) && std::cmp_less_equal(section.u32(31), grid.side + 1);
}

}  // namespace

const NominalGrid* find_nominal_grid(const Section& section, double longitude) {
  if (!is_geostationary(section)) return nullptr;
  // The two grids of 1 km differ more in their centres than in their pixels.
  const auto misfit = [&](const NominalGrid& grid) {
    const double declared = section.s32(56) / 1e3;
    const double counted_from = declared - grid.steps_to_centre((section.u8(64) & 0x80) != 0);
    const bool has_centre = declared == grid.declared || (counted_from >= 0 && counted_from <= 1);
    return std::pair(!has_centre, diameter_error(grid, section));
  };
  const NominalGrid* best = nullptr;
  for (const NominalGrid& grid : kGrids)
    if (fits(grid, section, longitude) && (best == nullptr || misfit(grid) < misfit(*best))) best = &grid;
  return best;
}

const NominalGrid* find_nominal_size(const Section& section) {
  const auto* found = std::find_if(std::begin(kGrids), std::end(kGrids),
                                   [&](const NominalGrid& grid) { return is_full_disc(grid, section); });
  return found != std::end(kGrids) && is_geostationary(section) ? found : nullptr;
}

const NominalGrid* find_nominal_step(double step) {
  const auto* found = std::find_if(std::begin(kGrids), std::end(kGrids),
                                   [&](const NominalGrid& grid) { return std::abs(step / grid.step - 1) < 1e-6; });
  return found != std::end(kGrids) ? found : nullptr;
}

double nominal_steps(const NominalGrid& grid, bool from_south_east, int size, double declared, double sector) {
  const double steps = grid.steps_to_centre(from_south_east);
  // Producers keep the operator's Xp whichever way they scan, so that from the north-west MSG's 1856 counts from 0.
  const double usual_origin = std::clamp(grid.declared - steps, 0.0, 1.0), origin = declared - steps;
  const bool names_the_centre = declared == grid.declared || (origin >= usual_origin && origin <= 1);
  return (names_the_centre || is_whole(grid, size, declared, sector) ? steps : declared - usual_origin) - sector;
}

}  // namespace metcodes::grib2
