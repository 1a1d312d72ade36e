#include "codec/grib2/cube.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <numeric>
#include <set>
#include <tuple>

#include "codec/grib2/description.h"
#include "tables/grib2/lookup.h"

namespace metcodes::grib2 {
namespace {

using Number = std::optional<double>;
using Group = std::vector<std::size_t>;  // of rasters

enum AxisKind { kTime, kMember, kLevel, kChannel, kAxisCount };
// What is no axis, but may be all that two fields differ in.
enum Detail { kIntervalLength, kSecondSurface, kBands, kReferenceTime, kDetailCount };

struct Position {
  std::array<Number, kAxisCount> along;
  std::array<Number, kDetailCount> details;

  bool operator<(const Position& other) const {
    return std::tie(along, details) < std::tie(other.along, other.details);
  }
};

Number seconds(Time time) { return time == kNoTime ? Number() : static_cast<double>(time) / kSecond; }

// In micrometres.
Number channel_of(const Product& product) {
  if (product.bands.size() == 1 && product.bands[0].wave_number > 0.0) return 1e6 / *product.bands[0].wave_number;
  if (product.wavelength && product.wavelength->is_one_value() && product.wavelength->first)
    return std::round(*product.wavelength->first * 1e12) / 1e6;
  return {};
}

std::vector<Position> positions_of(const std::vector<Raster>& rasters) {
  std::map<std::vector<double>, std::size_t> band_lists;
  std::vector<Position> positions;
  for (const Raster& raster : rasters) {
    const Product& product = raster.product;
    Position& position = positions.emplace_back();
    position.along = {seconds(product.valid_time()), product.member,
                      product.surface ? product.surface->value : Number(), channel_of(product)};
    if (product.interval_end != kNoTime && product.forecast_time != kNoTime)
      position.details[kIntervalLength] = seconds(product.interval_end - product.forecast_time);
    if (product.second_surface) position.details[kSecondSurface] = product.second_surface->value;
    if (product.bands.size() > 1)
      position.details[kBands] = band_lists.try_emplace(micrometres(product), band_lists.size()).first->second;
    position.details[kReferenceTime] = seconds(product.reference_time);
  }
  return positions;
}

// The parts are in the order of their first rasters.
template <typename KeyOf>
std::vector<Group> partition(const Group& group, KeyOf key_of) {
  std::map<decltype(key_of(0)), std::size_t> part_of;
  std::vector<Group> parts;
  for (const std::size_t index : group) {
    const std::size_t part = part_of.try_emplace(key_of(index), parts.size()).first->second;
    if (part == parts.size()) parts.emplace_back();
    parts[part].push_back(index);
  }
  return parts;
}

class Arranger {
 public:
  explicit Arranger(const std::vector<Raster>& rasters) : rasters_(rasters), positions_(positions_of(rasters)) {}

  std::vector<Cube> cubes() const {
    Group all(rasters_.size());
    std::iota(all.begin(), all.end(), 0);
    std::vector<Cube> cubes;
    for (const Group& series : partition(all, [&](std::size_t index) { return series_of(index); })) {
      std::map<Position, int> seen;
      for (const Group& once : partition(series, [&](std::size_t index) { return seen[positions_[index]]++; }))
        for (const Group& group : separate(once)) cubes.push_back(cube_of(group));
    }
    return cubes;
  }

 private:
  std::string series_of(std::size_t index) const {
    const Raster& raster = rasters_[index];
    const Position& position = positions_[index];
    std::string known;
    for (const Number& number : position.along) known += number ? '1' : '0';
    for (const Detail detail : {kIntervalLength, kSecondSurface, kReferenceTime})
      known += position.details[detail] ? '1' : '0';
    return concat(known, raster.field.discipline, ' ', raster.field.centre(), ' ', raster.product.name, '\n',
                  satellite_text(raster.product), '\n', instrument_text(raster.product), '\n',
                  series_key(raster.field));
  }

  // Whether each field has a cell of its own, and each step of an axis has one set of companions.
  bool is_cube(const Group& group) const {
    std::set<std::array<Number, kAxisCount>> cells;
    std::map<std::pair<Detail, Number>, Number> companions;
    const auto agrees = [&](const Position& position, AxisKind axis, Detail detail) {
      const Number value = position.details[detail];
      return companions.try_emplace({detail, position.along[axis]}, value).first->second == value;
    };
    return std::all_of(group.begin(), group.end(), [&](std::size_t index) {
      const Position& position = positions_[index];
      return cells.insert(position.along).second && agrees(position, kTime, kIntervalLength) &&
             agrees(position, kTime, kReferenceTime) && agrees(position, kLevel, kSecondSurface);
    });
  }

  // The fewest cubes that details can make of fields whose positions all differ.
  std::vector<Group> separate(const Group& group) const {
    if (is_cube(group)) return {group};
    std::vector<Group> fewest;
    for (int detail = 0; detail < kDetailCount; ++detail) {
      const auto parts = partition(group, [&](std::size_t index) { return positions_[index].details[detail]; });
      if (parts.size() == 1) continue;
      std::vector<Group> cubes;
      for (const Group& part : parts)
        for (Group& cube : separate(part)) cubes.push_back(std::move(cube));
      if (fewest.empty() || cubes.size() < fewest.size()) fewest = std::move(cubes);
    }
    return fewest;
  }

  Coordinate label(AxisKind kind, const Raster& raster) const {
    if (kind == kTime) return {"time", "Valid time", "seconds since 1970-01-01 00:00:00"};
    if (kind == kMember) return {"member", "Ensemble member"};
    if (kind == kChannel) return {"channel", "Central wavelength", "um"};
    const int type = raster.product.surface.value_or(FixedSurface{}).type;
    const auto surface = tables::grib2::find_surface(type, raster.field.centre());
    if (!surface) return {"level", concat("Surface of type ", type)};
    return {"level", std::string(surface->name), std::string(surface->unit)};
  }

  Axis axis_of(AxisKind kind, const Group& group) const {
    std::map<double, const Position*> steps;
    for (const std::size_t index : group)
      if (const Number& value = positions_[index].along[kind]) steps.emplace(*value, &positions_[index]);
    Axis axis{label(kind, rasters_[group[0]])};
    for (const auto& step : steps) axis.coordinate.values.push_back(step.first);
    const auto accompany = [&](Detail detail, const char* suffix, const char* title) {
      Coordinate companion{suffix, title, axis.coordinate.unit};
      for (const auto& [value, position] : steps)
        if (const Number& other = position->details[detail])
          companion.values.push_back(detail == kIntervalLength ? value - *other : *other);
      if (!companion.values.empty() && companion.values != axis.coordinate.values) axis.companions.push_back(companion);
    };
    if (kind == kTime) accompany(kIntervalLength, "_start", "Start of the interval");
    if (kind == kTime) accompany(kReferenceTime, "_reference", "Reference time");
    if (kind == kLevel) accompany(kSecondSurface, "_end", "Second surface of the layer");
    const Product& product = rasters_[group[0]].product;
    if (kind == kLevel && !axis.companions.empty() && product.surface && product.second_surface &&
        product.surface->type != product.second_surface->type)
      axis.companions[0].unit.clear();
    return axis;
  }

  Cube cube_of(const Group& group) const {
    const Raster& first = rasters_[group[0]];
    Product shared = first.product;  // what all its fields have
    Cube cube{first.product.element};
    std::replace_if(
        cube.name.begin(), cube.name.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
    std::vector<AxisKind> kinds;
    for (const AxisKind kind : {kTime, kMember, kLevel, kChannel}) {
      Axis axis = axis_of(kind, group);
      if (axis.coordinate.values.size() < (kind == kTime ? 1 : 2)) continue;
      kinds.push_back(kind);
      cube.axes.push_back(std::move(axis));
      if (kind == kLevel) shared.surface.reset();
      if (kind == kChannel) shared.wavelength.reset();
    }
    cube.title = series_title(shared, first.field.centre());
    for (const std::size_t index : group) {
      std::vector<std::size_t> cell;
      for (std::size_t i = 0; i < kinds.size(); ++i) {
        const std::vector<double>& values = cube.axes[i].coordinate.values;
        cell.push_back(std::lower_bound(values.begin(), values.end(), positions_[index].along[kinds[i]]) -
                       values.begin());
      }
      cube.cells.emplace(std::move(cell), index);
    }
    return cube;
  }

  const std::vector<Raster>& rasters_;
  std::vector<Position> positions_;
};

}  // namespace

std::vector<Cube> arrange_in_cubes(const std::vector<Raster>& rasters) { return Arranger(rasters).cubes(); }

}  // namespace metcodes::grib2
