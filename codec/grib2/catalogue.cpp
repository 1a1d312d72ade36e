#include "codec/grib2/catalogue.h"

#include "codec/grib2/description.h"
#include "codec/grib2/grid.h"
#include "codec/grib2/packing.h"
#include "codec/grib2/product.h"

namespace metcodes::grib2 {
namespace {

CatalogueEntry describe(const Field& field) {
  const Product product = read_product(field);
  return {.part = field.part,
          .centre = field.centre(),
          .discipline = field.discipline,
          .category = product.category,
          .number = product.number,
          .element = product.element,
          .parameter = parameter_text(product, field.centre()),
          .unit = product.unit,
          .reference_time = product.reference_time,
          .valid_time = product.valid_time(),
          .level = level_text(product, field.centre()),
          .member = product.member,
          .satellite = satellite_text(product),
          .instrument = instrument_text(product),
          .grid_template = field.grid_template(),
          .doubt = product.doubt};
}

}  // namespace

std::vector<CatalogueEntry> catalogue(Bytes message, const Limits& limits) {
  MemorySource source(message);
  std::vector<CatalogueEntry> entries;
  const std::uint8_t* grid_section = nullptr;
  std::optional<Grid> grid;
  Footprint covered;
  for (const Field& field : read_fields(source, {0, message.size()})) {
    CatalogueEntry& entry = entries.emplace_back(describe(field));
    try {
      if (!grid || field.grid.bytes().data() != grid_section) {
        grid.reset();
        Grid next = read_grid(field.grid, {}, limits);
        covered = next.placement ? footprint(*next.placement, next.layout.width, next.layout.height) : Footprint();
        grid = std::move(next);
        grid_section = field.grid.bytes().data();
      }
      entry.width = grid->layout.width;
      entry.height = grid->layout.height;
      entry.footprint = covered;
      if (const std::string doubt = inspect_packing(field).doubt; !doubt.empty())
        entry.doubt.append(entry.doubt.empty() ? "" : "; ").append(doubt);
    } catch (const DecodeError& error) {
      entry.problem = error.what();
    }
  }
  return entries;
}

}  // namespace metcodes::grib2
