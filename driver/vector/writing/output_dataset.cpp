#include "driver/vector/writing/output_dataset.h"

#include <utility>

#include "driver/output_file.h"
#include "driver/vector/writing/options.h"

namespace metcodes::driver {

OutputDataset::OutputDataset(std::string path, writing::WriteSettings settings)
    : path_(std::move(path)), settings_(std::move(settings)), spool_(4 << 20, "put together in") {
  eAccess = GA_Update;
}

OutputDataset::~OutputDataset() { OutputDataset::finish(); }

int OutputDataset::TestCapability(const char* capability) METCODES_GETTER_CONST {
  return EQUAL(capability, ODsCCreateLayer) || EQUAL(capability, ODsCTransactions) ||
         EQUAL(capability, ODsCRandomLayerWrite);
}

OGRLayer* OutputDataset::create_layer(const char* name, OGRwkbGeometryType geometry,
                                      const OGRSpatialReference* reference) {
  const OGRErr result =
      change([&] { layers_.push_back(std::make_unique<OutputLayer>(*this, spool_, name, geometry, reference)); });
  return result == OGRERR_NONE ? layers_.back().get() : nullptr;
}

OGRErr OutputDataset::StartTransaction(int /*force*/) {
  if (std::exchange(in_transaction_, true)) return OGRERR_FAILURE;
  for (const auto& layer : layers_) layer->table().mark();
  return OGRERR_NONE;
}

// ogr2ogr sets the style table after its last feature, and then commits or, if its source has failed, rolls back.
// Writing at that commit lets an error reach the exit status, which in GDAL 3.6 one at closing does not.
void OutputDataset::SetStyleTable(OGRStyleTable* /*styles*/) { has_all_layers_ = !layers_.empty(); }

OGRErr OutputDataset::CommitTransaction() {
  if (!std::exchange(in_transaction_, false)) return OGRERR_FAILURE;
  return !has_all_layers_ || finish() ? OGRERR_NONE : OGRERR_FAILURE;
}

OGRErr OutputDataset::RollbackTransaction() {
  if (!std::exchange(in_transaction_, false)) return OGRERR_FAILURE;
  has_failed_ = has_all_layers_;
  return change([&] {
    for (const auto& layer : layers_) layer->table().roll_back();
  });
}

bool OutputDataset::finish() {
  if (std::exchange(is_finished_, true)) return true;
  if (in_transaction_) {
    // An error would hide that of an ogr2ogr that has given up.
    report(CE_Warning, path_.c_str(), "it is not written, since its transaction was not committed");
    return true;
  }
  const auto work = [&] {
    write();
    return true;
  };
  return !has_failed_ && guarded(path_, false, work);
}

void OutputDataset::write() {
  std::vector<writing::SourceTable*> tables;
  tables.reserve(layers_.size());
  for (const auto& layer : layers_) tables.push_back(&layer->finished_table());
  OutputFile file(path_);
  writing::write_bufr(
      tables, settings_, [&](Bytes message) { file.write(message); },
      [&](const std::string& warning) { warn(path_, warning); });
  file.commit();
}

void add_bufr_writing(GDALDriver& driver) {
  for (const char* capability : {GDAL_DCAP_CREATE_LAYER, GDAL_DCAP_CREATE_FIELD})
    driver.SetMetadataItem(capability, "YES");
  driver.SetMetadataItem(GDAL_DMD_CREATIONOPTIONLIST, kBufrCreationOptionList);
  driver.SetMetadataItem(GDAL_DMD_CREATIONFIELDDATATYPES, "Integer Integer64 Real String Date DateTime Time Binary");
  driver.SetMetadataItem(GDAL_DMD_CREATIONFIELDDATASUBTYPES, "Boolean Int16 Float32");
  driver.pfnCreate = [](const char* path, int /*width*/, int /*height*/, int bands, GDALDataType /*type*/,
                        auto options) {
    return guarded<GDALDataset*>(path, nullptr, [&] {
      if (bands != 0) fail("BUFR holds observations, not rasters; use ogr2ogr");
      return new OutputDataset(path, read_write_settings(options));
    });
  };
}

}  // namespace metcodes::driver
