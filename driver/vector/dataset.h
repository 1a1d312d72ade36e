#pragma once

#include "driver/gdal_compat.h"
#include "driver/source/vsi_source.h"
#include "driver/vector/layer_source.h"
#include "driver/vector/options.h"

namespace metcodes::driver {

class ObservationLayer;

class ObservationDataset final : public LayeredDataset {
 public:
  explicit ObservationDataset(const std::string& path);
  ~ObservationDataset() override;

  /// Throws if nothing in the file is readable; but if it has no message of the code at all
  /// and `must_have_some` is false, returns false. `mention_others` warns of the other code's observations.
  bool open(OpenOptions options, bool must_have_some, bool mention_others);

  int layer_count() override;
  OGRLayer* layer_at(int index) override;
  /// Also finds the standard layers, in every layout, and those of any METARs and TAFs among the messages.
  OGRLayer* GetLayerByName(const char* name) override;
  char** GetFileList() override { return CSLAddString(nullptr, path().c_str()); }
  MetadataList GetMetadata(const char* domain) override;
  const char* GetMetadataItem(const char* name, const char* domain) override;
  std::vector<std::string> GetFieldDomainNames(CSLConstList options) const override;
  const OGRFieldDomain* GetFieldDomain(const std::string& name) const override;
  std::vector<std::string> GetRelationshipNames(CSLConstList options) const override;
  const GDALRelationship* GetRelationship(const std::string& name) const override;

  const std::string& path() const { return file_.path; }
  const ReadSettings& settings() const { return file_.settings; }

  /// The name of the field domain for a code table, which is added if it is new.
  const std::string& domain_for(const tables::CodeTable& codes, const std::string& title);

  /// What the messages of a layer by template were like (writing/origins.h); null for any other layer.
  const std::map<std::string, std::string>* origins_of(const LayerSource& source, const std::string& layer);

 private:
  bool can_wait(bool lists_every_template);
  bool has_reports() const { return is_aviation(file_.settings.code); }
  /// The standard layers, after those of METAR and TAF if it has reports.
  std::span<const Layer> fixed_layers() const;
  bool is_to_be_listed(const Contents& contents, std::size_t index) const;
  LayerSource& standard_source();
  LayerSource& listed_source() { return own_ ? *own_ : standard_source(); }
  void list_layers();
  void complete() const;
  ObservationLayer& standard_layer(std::size_t index);
  OGRLayer* layer_of_reports(const char* name);
  void note_left_out(const char* domain);
  void add_relationship(const Layer& parent, const Layer& child);

  std::optional<FileStamp> stamp_;
  VsiSource source_;
  OpenFile file_;
  std::optional<std::string> signature_;         // OpenOptions::signature
  std::unique_ptr<LayerSource> own_, standard_;  // null if the layout is STANDARD; and until it is needed
  std::vector<std::unique_ptr<ObservationLayer>> own_layers_, standard_layers_;
  std::vector<std::size_t> listed_;  // among the layers of listed_source()
  bool is_listed_ = false, has_left_out_ = false, lists_reports_ = false;
  std::vector<GDALRelationship> relationships_;
  std::vector<std::string> report_options_;
  std::unique_ptr<ObservationDataset> reports_;  // the same file as the METAR driver has it, once that is asked for
  bool is_relational_ = false;
  std::optional<std::map<std::string, std::map<std::string, std::string>>> origins_;
};

}  // namespace metcodes::driver
