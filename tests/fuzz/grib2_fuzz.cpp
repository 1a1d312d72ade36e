// Lists the fields of the input, and reads each as the driver and the archive would. grib2_seeds.py writes seeds.
#include <cstdlib>
#include <cstring>
#include <vector>

#include "codec/grib2/catalogue.h"
#include "codec/grib2/cube.h"
#include "codec/grib2/description.h"
#include "codec/grib2/field_reader.h"
#include "codec/grib2/inventory.h"

namespace {

using namespace metcodes;
using namespace metcodes::grib2;

// A window must hold what the whole raster holds there.
template <typename Value>
void read_twice(FieldReader& reader, const Layout& layout) {
  // It comes first, so that it may be decoded on its own.
  Value pixel{};
  reader.read({layout.width / 2, layout.height / 3, 1, 1}, &pixel, 1);
  std::vector<Value> whole(static_cast<std::size_t>(layout.width) * layout.height);
  reader.read({0, 0, layout.width, layout.height}, whole.data(), layout.width);
  const Window window{layout.width / 3, layout.height / 2, (layout.width + 1) / 2, 1};
  std::vector<Value> part(window.width);
  reader.read(window, part.data(), window.width);
  if (std::memcmp(part.data(), &whole[window.row * layout.width + window.column], part.size() * sizeof(Value)) != 0)
    std::abort();
}

void read_raster(ByteSource& source, const Raster& raster) {
  const Layout& layout = raster.grid->layout;
  if (const auto& place = raster.grid->placement; place && !std::isfinite(place->west + place->north + place->step_x))
    std::abort();
  FieldReader reader(source, raster.field, layout);
  reader.decode(1);
  if (raster.packing.needs_double)
    read_twice<double>(reader, layout);
  else
    read_twice<float>(reader, layout);
  if (raster.packing.may_be_figures) read_twice<std::uint8_t>(reader, layout);
}

template <typename Work>
void allow_refusal(const Work& work) {
  try {
    work();
  } catch (const DecodeError&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const Limits limits{.points_per_field = 1 << 18};
  MemorySource source({data, size});
  ProblemLog problems([](const std::string&) {});
  const GridOptions options{.header_geometry = size % 2 == 0, .pre_2017_shift = size % 3 == 0};
  for (const auto& rasters : take_inventory(source, options, limits, std::nullopt, problems)) {
    for (const Raster& raster : rasters) allow_refusal([&] { read_raster(source, raster); });
    std::size_t cells = 0;
    for (const Cube& cube : arrange_in_cubes(rasters)) cells += cube.cells.size();
    if (cells != rasters.size() || describe(rasters).size() != rasters.size()) std::abort();
  }
  allow_refusal([&] {
    for (const CatalogueEntry& entry : catalogue({data, size}, limits))
      for (const auto& ring : entry.footprint)
        for (const LonLat& place : ring)
          if (!(std::abs(place.longitude) <= 180 && std::abs(place.latitude) <= 90)) std::abort();
  });
  return 0;
}
