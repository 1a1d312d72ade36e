// A BUFR file that is being made. It takes layers one after another, and writes all its messages at the end, or none.
#pragma once

#include "codec/observations/writing/bufr_writer.h"
#include "driver/guard.h"
#include "driver/vector/writing/output_layer.h"

namespace metcodes::driver {

class OutputDataset final : public CreatedDataset {
 public:
  OutputDataset(std::string path, writing::WriteSettings settings);
  ~OutputDataset() override;

  /// Runs a change to a layer. If it throws, raises a GDAL error, and no file is made unless that is rolled back.
  template <typename Work>
  OGRErr change(const Work& work) {
    const bool is_done = guarded(path_, false, [&] {
      if (is_finished_) fail("it has been written, and takes no more");
      work();
      return true;
    });
    has_failed_ |= !is_done;
    return is_done ? OGRERR_NONE : OGRERR_FAILURE;
  }

  int layer_count() override { return static_cast<int>(layers_.size()); }
  OGRLayer* layer_at(int index) override { return layers_[index].get(); }
  int TestCapability(const char* capability) METCODES_GETTER_CONST override;
  OGRLayer* create_layer(const char* name, OGRwkbGeometryType geometry, const OGRSpatialReference* reference) override;
  bool finish() override;

  OGRErr StartTransaction(int force) override;
  OGRErr CommitTransaction() override;
  OGRErr RollbackTransaction() override;
  void SetStyleTable(OGRStyleTable* styles) override;

 private:
  void write();

  std::string path_;
  writing::WriteSettings settings_;
  Spool spool_;
  std::vector<std::unique_ptr<OutputLayer>> layers_;
  bool in_transaction_ = false, has_all_layers_ = false, has_failed_ = false, is_finished_ = false;
};

/// Lets a driver make BUFR files.
void add_bufr_writing(GDALDriver& driver);

}  // namespace metcodes::driver
