// A layer of a BUFR file that is being made. It only keeps its features, for the dataset to encode when all are there.
#pragma once

#include "driver/gdal_compat.h"
#include "driver/vector/writing/staged_table.h"

namespace metcodes::driver {

class OutputDataset;

class OutputLayer final : public DescribedLayer {
 public:
  /// `reference` may be null, for longitude and latitude. Throws if it can't be turned into those.
  OutputLayer(OutputDataset& dataset, Spool& spool, const char* name, OGRwkbGeometryType geometry,
              const OGRSpatialReference* reference);

  StagedTable& table() { return table_; }
  /// With its metadata.
  StagedTable& finished_table();

  OGRFeatureDefn* definition() override { return definition_.get(); }
  bool can(const char* capability) override;
  OGRErr CreateField(NewField field, int approximate) override;
  OGRErr ICreateFeature(OGRFeature* feature) override;

  void ResetReading() override {}
  OGRFeature* GetNextFeature() override { return nullptr; }
  OGRErr find_extent(OGREnvelope& /*extent*/, bool /*force*/) override { return OGRERR_FAILURE; }

 private:
  struct Release {
    void operator()(OGRFeatureDefn* definition) const { definition->Release(); }
  };

  Point point_of(const OGRFeature& feature) const;
  writing::SourceCell cell_of(const OGRFeature& feature, int field) const;

  OutputDataset& dataset_;
  std::unique_ptr<OGRFeatureDefn, Release> definition_;
  std::unique_ptr<OGRCoordinateTransformation> to_degrees_;  // null if they are
  StagedTable table_;
};

}  // namespace metcodes::driver
