#include "driver/raster/writing/create_copy.h"

#include <array>
#include <map>
#include <set>

#include "codec/grib2/message_writer.h"
#include "codec/grib2/product.h"
#include "driver/guard.h"
#include "driver/output_file.h"
#include "driver/raster/claim.h"
#include "driver/raster/writing/source_product.h"
#include "driver/raster/writing/source_values.h"
#include "driver/source/quietly.h"

namespace metcodes::driver {
namespace {

// Gives each warning once, however many bands it is for.
class BandWarnings {
 public:
  explicit BandWarnings(const char* path) : path_(path) {}

  /// Runs `work`, which may add warnings to a list. Those, and its error, get the band's number.
  template <typename Work>
  void for_band(int number, const Work& work) {
    std::vector<std::string> texts;
    try {
      work(texts);
    } catch (const DecodeError& error) {
      fail("band ", number, ": ", error.what());
    }
    for (const std::string& text : texts)
      if (given_.insert(text).second) warn(path_, concat("band ", number, ": ", text));
  }

 private:
  std::string path_;
  std::set<std::string> given_;
};

bool is_component(const grib2::Product& product) {
  const std::string name = tables::lower_case(product.name);
  return name.find("u-component") != std::string::npos || name.find("v-component") != std::string::npos;
}

// By band number. An alpha band is only the others' mask.
std::map<int, grib2::Field> describe_bands(GDALDataset& source, CSLConstList options, const SourceGrid& grid,
                                           BandWarnings& warnings) {
  std::map<int, grib2::Field> fields;
  std::set<std::string> products;
  for (int number = 1; number <= source.GetRasterCount(); ++number) {
    GDALRasterBand& band = *source.GetRasterBand(number);
    if (number > 1 && band.GetColorInterpretation() == GCI_AlphaBand) continue;
    warnings.for_band(number, [&](std::vector<std::string>& texts) {
      const CreationOptions own(options, number);
      grib2::Field& field = fields[number] = source_product(band, own, texts);
      field.grid = grid.written.section;
      if (!products
               .insert(concat(field.discipline, as_text(field.identification.bytes()), as_text(field.product.bytes())))
               .second)
        texts.emplace_back(
            "it has the parameter, time and level of an earlier band; options such as BAND_2_TIME set them apart");
      if (grid.written.is_turned && !own.find("COMPONENTS") && is_component(grib2::read_product(field)))
        texts.emplace_back("its vector components are marked as east and north; set COMPONENTS to EARTH or GRID");
    });
  }
  return fields;
}

// A stream can't be read back, but the caller needs a dataset.
std::unique_ptr<GDALDataset> reopen(const char* path) {
  const Quietly quietly;
  const std::array<const char*, 2> drivers{kRasterDriverName, nullptr};
  VSIStatBufL status;
  const bool is_file = VSIStatL(path, &status) == 0 && VSI_ISREG(status.st_mode);
  GDALDataset* dataset = is_file ? GDALDataset::Open(path, GDAL_OF_RASTER, drivers.data()) : nullptr;
  if (GDALDriver* memory = GetGDALDriverManager()->GetDriverByName("MEM"); dataset == nullptr && memory != nullptr)
    dataset = memory->Create("", 1, 1, 0, GDT_Byte, nullptr);
  return std::unique_ptr<GDALDataset>(dataset);
}

}  // namespace

std::unique_ptr<GDALDataset> create_copy(const char* path, GDALDataset& source, CSLConstList options,
                                         GDALProgressFunc progress, void* progress_data) {
  if (source.GetRasterCount() == 0) fail("the source has no bands; choose one of its subdatasets");
  check_band_options(options, source.GetRasterCount());
  SourceGrid grid;
  try {
    grid = source_grid(source, CreationOptions(options, 0));
  } catch (const DecodeError& error) {
    fail("the source: ", error.what());
  }
  for (const std::string& text : grid.written.warnings) warn(path, "the source's grid: " + text);
  BandWarnings warnings(path);
  const auto fields = describe_bands(source, options, grid, warnings);

  OutputFile output(path);
  const auto report_progress = [&](int bands) {
    if (progress != nullptr && progress(1.0 * bands / source.GetRasterCount(), nullptr, progress_data) == FALSE)
      fail("writing was interrupted");
  };
  for (const auto& entry : fields) {
    const int number = entry.first;
    report_progress(number - 1);
    warnings.for_band(number, [&](std::vector<std::string>& texts) {
      const CreationOptions own(options, number);
      SourceValues values(*source.GetRasterBand(number), grid, entry.second, own, texts);
      const grib2::PackedValues packed = grib2::pack_values(values, own.packing());
      texts.insert(texts.end(), packed.warnings.begin(), packed.warnings.end());
      grib2::write_message(entry.second, packed, [&](Bytes bytes) {
        if (!bytes.empty()) output.write(bytes);
      });
    });
  }
  report_progress(source.GetRasterCount());
  output.commit();
  return reopen(path);
}

}  // namespace metcodes::driver
