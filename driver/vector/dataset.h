#pragma once

#include "codec/observations/layouts/layer_reader.h"
#include "driver/gdal_compat.h"
#include "driver/vector/options.h"
#include "driver/vsi_source.h"

namespace metcodes::driver {

class ObservationLayer;

class ObservationDataset final : public LayeredDataset {
 public:
  explicit ObservationDataset(const std::string& path);
  ~ObservationDataset() override;

  /// Reads the file through once. Throws if nothing in it is readable; but if it has no message of the code at all
  /// and `must_have_some` is false, returns false. `mention_others` warns of the other code's observations.
  bool open(OpenOptions options, bool must_have_some, bool mention_others);

  int layer_count() override { return static_cast<int>(layers_.size()); }
  OGRLayer* layer_at(int index) override;
  char** GetFileList() override { return CSLAddString(nullptr, path_.c_str()); }
  std::vector<std::string> GetRelationshipNames(CSLConstList options) const override;
  const GDALRelationship* GetRelationship(const std::string& name) const override;

  const std::string& path() const { return path_; }
  LayerReader& reader() { return *reader_; }

  /// The name of the field domain for a code table, which is added if it is new.
  const std::string& domain_for(const tables::CodeTable& codes, const std::string& title);

 private:
  [[noreturn]] void refuse(const Survey& found, Code code, const ProblemLog& problems);
  void add_relationship(const Layer& parent, const Layer& child);

  std::string path_;
  VsiSource source_;
  std::unique_ptr<LayerReader> reader_;
  std::vector<std::unique_ptr<ObservationLayer>> layers_;
  std::vector<GDALRelationship> relationships_;
};

}  // namespace metcodes::driver
