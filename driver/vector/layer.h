#pragma once

#include "driver/gdal_compat.h"
#include "driver/vector/arrow.h"
#include "driver/vector/dataset.h"

namespace metcodes::driver {

/// A feature's FID is its row, from 1.
class ObservationLayer final : public DescribedLayer {
 public:
  /// `layer` is the source's layer `index`. The source is read only as far as rows are asked for.
  ObservationLayer(ObservationDataset& dataset, LayerSource& source, const Layer& layer, std::size_t index);

  OGRFeatureDefn* definition() override { return definition_.get(); }
  GDALDataset* GetDataset() override { return &dataset_; }
  bool can(const char* capability) override;
  OGRErr SetIgnoredFields(IgnoredFieldList names) override;
  char** GetMetadataDomainList() override;
  MetadataList GetMetadata(const char* domain) override;
  const char* GetMetadataItem(const char* name, const char* domain) override;

  void ResetReading() override { next_row_ = 0; }
  OGRFeature* GetNextFeature() override;
  OGRFeature* GetFeature(GIntBig fid) override;
  OGRErr SetNextByIndex(GIntBig index) override;
  GIntBig GetFeatureCount(int force) override;
  OGRErr find_extent(OGREnvelope& extent, bool force) override;
  bool GetArrowStream(ArrowArrayStream* out, CSLConstList options) override;

 protected:
  int GetArrowSchema(ArrowArrayStream* stream, ArrowSchema* out) override;
  int GetNextArrowArray(ArrowArrayStream* stream, ArrowArray* out) override;

 private:
  struct Release {
    void operator()(OGRFeatureDefn* definition) const { definition->Release(); }
  };
  /// A batch in hand.
  struct Held {
    std::shared_ptr<const Batch> batch;
    std::uint64_t first_row = 0, end_row = 0;
    bool has_all_columns = false;
  };

  bool find_rows();
  bool has_row(std::uint64_t row, bool in_order) { return row < row_count_ || find_row(row, in_order); }
  bool find_row(std::uint64_t row, bool in_order);
  void note_rows(const Contents& contents);
  std::span<const Contents::Stretch> stretches() const { return contents_->stretches(index_); }
  void define_fields();
  void note_wanted_fields();
  void note_origins(const char* domain);
  bool is_filtered() const { return m_poFilterGeom != nullptr || m_poAttrQuery != nullptr; }
  std::size_t stretch_of(std::uint64_t row) const;
  /// Returns what `conversion` has made of the batch, if it was read just now and that was done.
  std::shared_ptr<void> hold(Held& held, std::uint64_t row, bool in_order,
                             const std::shared_ptr<const LayerReader::Conversion>& conversion = nullptr);
  const OGREnvelope& note_extent(std::size_t stretch, const Batch& batch);
  bool reach_next_row();
  bool passes_filters(std::uint64_t row);
  std::unique_ptr<OGRFeature> make_feature(const Held& held, std::uint64_t row, std::span<const Field> fields,
                                           bool with_geometry);
  bool survives_arrow_reprojection();
  ArrowColumns arrow_columns() const;
  void export_next_rows(ArrowArray& out);
  void export_chosen_rows(ArrowArray& out);

  ObservationDataset& dataset_;
  LayerSource& source_;
  std::size_t index_;
  const Layer& layer_;
  const Contents* contents_ = nullptr;  // once rows have been asked for
  std::uint64_t row_count_ = 0;         // so far
  std::unique_ptr<OGRFeatureDefn, Release> definition_;
  std::vector<Field> all_fields_, wanted_fields_;
  std::vector<bool> wanted_columns_;
  bool wants_geometry_ = false, has_origins_ = false;
  std::vector<std::optional<OGREnvelope>> extents_;  // by stretch, once known
  std::optional<bool> is_partly_placed_;             // once known

  std::uint64_t next_row_ = 0;
  Held reading_, looked_up_;
  FieldSetter setter_;
  ArrowOptions arrow_options_;                               // of the last stream
  std::shared_ptr<const LayerReader::Conversion> to_arrow_;  // with those and the wanted fields, once it is needed
};

}  // namespace metcodes::driver
