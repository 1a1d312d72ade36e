#include "driver/raster/open.h"

#include "codec/grib2/dataset_name.h"
#include "driver/guard.h"
#include "driver/raster/claim.h"
#include "driver/raster/cube_dataset.h"
#include "driver/raster/dataset.h"
#include "driver/settings.h"
#include "driver/source/archived_message.h"

namespace metcodes::driver {
namespace {

using grib2::Raster;

std::vector<std::vector<Raster>> find_rasters(ByteSource& source, const grib2::DatasetName& name,
                                              const RasterOptions& options, const Limits& limits) {
  // Warnings wait until something is known to be readable: if nothing is, the first problem is the error.
  std::vector<std::string> warnings;
  ProblemLog problems([&](const std::string& problem) { warnings.push_back(problem); });
  std::optional<grib2::Selection> selection;
  if (name.offset || name.message_id) selection = {name.offset.value_or(0), name.part};
  auto grids = grib2::take_inventory(source, options.grid, limits, selection, problems);
  if (problems.count() > 0 && (grids.empty() || options.strict)) fail(problems.first());
  if (grids.empty() && name.message_id) fail("the message has no part ", name.part.value_or(1));
  if (grids.empty() && selection)
    fail("no GRIB2 message", name.part ? concat(" with a part ", *name.part) : "", " starts at byte ",
         selection->offset);
  if (grids.empty()) {
    std::uint8_t first = 0;
    fail(source.read_at(0, {&first, 1}) == 0 ? "the file is empty" : "the file holds no GRIB2 message");
  }
  for (std::string& warning : warnings) warning += "; it is skipped";
  problems.sum_up("");
  for (const std::string& warning : warnings) warn(name.path, warning);
  return grids;
}

std::unique_ptr<GDALDataset> as_bands(const RasterFile& file, std::vector<Raster> rasters, bool may_have_overviews) {
  GDALDataType type = GDT_Byte;
  for (const Raster& raster : rasters) type = GDALDataTypeUnion(type, type_of(raster, file.options));
  const std::vector<GDALDataType> types(rasters.size(), type);
  auto dataset = std::make_unique<RasterDataset>(file);
  dataset->add_bands(std::move(rasters), types);
  if (may_have_overviews) dataset->look_for_overviews();
  return dataset;
}

std::shared_ptr<ByteSource> source_of(const grib2::DatasetName& name, std::shared_ptr<VsiSource> file) {
  if (name.message_id) return archived_message(name.path, *name.message_id);
  if (!file) file = std::make_shared<VsiSource>(name.path);
  if (name.offset != 0U) file->expect_headers();
  return file;
}

}  // namespace

std::unique_ptr<GDALDataset> open_rasters(GDALOpenInfo& info, std::shared_ptr<VsiSource> source) {
  const bool has_prefix = has_raster_prefix(info.pszFilename);
  auto name = has_prefix ? grib2::parse_dataset_name(info.pszFilename) : grib2::DatasetName{info.pszFilename};
  const RasterOptions options = read_raster_options(info.papszOpenOptions);
  const auto bytes = source_of(name, std::move(source));
  name.path = grib2::without_password(name.path);
  const RasterFile file{grib2::without_password(info.pszFilename), name.path, bytes, options, configured_limits()};
  auto grids = find_rasters(*bytes, name, options, file.limits);
  if (name.grid) {
    if (*name.grid == 0 || *name.grid > grids.size())
      fail("there is no grid ", *name.grid, "; the file has ", grids.size());
    std::swap(grids.front(), grids[*name.grid - 1]);
    grids.resize(1);
  }
  if ((info.nOpenFlags & GDAL_OF_MULTIDIM_RASTER) != 0) return make_cube_dataset(file, std::move(grids));
  if (grids.size() == 1) return as_bands(file, std::move(grids.front()), !has_prefix);
  if (name.offset || name.message_id)
    fail("the message has fields on ", grids.size(), " grids; choose one field with :part=N");
  auto list = std::make_unique<RasterDataset>(file);
  list->list_grids(grids);
  return list;
}

}  // namespace metcodes::driver
