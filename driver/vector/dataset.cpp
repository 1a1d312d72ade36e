#include "driver/vector/dataset.h"

#include "codec/observations/layouts/report_survey.h"
#include "driver/guard.h"
#include "driver/vector/layer.h"

namespace metcodes::driver {
namespace {

// A virtual file is read up to the limit: a packed stream knows no size, and can't go on after a seek past its end.
bool is_small(ByteSource& source, bool is_local) {
  constexpr std::uint64_t kLargestSmall = 1 << 20;
  std::vector<std::uint8_t> piece(64 << 10);
  for (std::uint64_t offset = is_local ? kLargestSmall : 0; offset <= kLargestSmall; offset += piece.size())
    if (const std::size_t count = source.read_at(offset, piece); count < piece.size())
      return offset + count <= kLargestSmall;
  return false;
}

}  // namespace

ObservationDataset::ObservationDataset(const std::string& path)
    : stamp_(FileStamp::of(path)), source_(path), file_{path, source_, stamp_} {}

ObservationDataset::~ObservationDataset() = default;

bool ObservationDataset::open(OpenOptions options, bool must_have_some, bool mention_others) {
  file_.settings = std::move(options.settings);
  file_.mention_others = mention_others;
  report_options_ = std::move(options.for_reports);
  lists_reports_ = has_reports() && options.lists_every_template;
  is_relational_ = !has_reports() && options.lists_every_template;
  if (options.signature) signature_ = concat(*options.signature, ' ', mention_others);
  if (options.layout) own_ = std::make_unique<LayerSource>(file_, std::move(options.layout), signature_);
  if (can_wait(options.lists_every_template)) return true;
  try {
    list_layers();
  } catch (const DecodeError&) {
    if (must_have_some || !listed_source().found_nothing()) throw;
    return false;
  }
  return true;
}

// Whoever opens a standard layer by name has no use for the list of layers. A small file is read at once all the
// same, so that its warnings come with the opening.
bool ObservationDataset::can_wait(bool lists_every_template) {
  if (file_.settings.strict ||
      ((own_ || has_reports()) && (!lists_every_template || is_small(source_, stamp_.has_value()))))
    return false;
  return listed_source().is_complete() || has_readable_message(source_, file_.settings);
}

LayerSource& ObservationDataset::standard_source() {
  if (!standard_)
    standard_ = std::make_unique<LayerSource>(file_, has_reports() ? report_layout() : standard_layout(),
                                              signature_ ? std::optional(*signature_ + " standard") : std::nullopt);
  return *standard_;
}

std::span<const Layer> ObservationDataset::fixed_layers() const {
  return has_reports() ? report_layers() : standard_layers();
}

// Of the layers of METAR, and of TAF, all are listed or none, so that a query need not ask which there are.
bool ObservationDataset::is_to_be_listed(const Contents& contents, std::size_t index) const {
  if (own_) return true;
  if (has_reports() && lists_reports_ != (index < aviation::kTableCount)) return false;
  while (const auto parent = contents.layers()[index].parent) index = *parent;
  return contents.rows(index) != 0;
}

void ObservationDataset::list_layers() {
  if (is_listed_) return;
  const Contents& contents = listed_source().contents();
  is_listed_ = true;
  for (std::size_t index = 0; index < contents.layers().size(); ++index) {
    const Layer& layer = contents.layers()[index];
    if (!is_to_be_listed(contents, index)) continue;
    listed_.push_back(index);
    if (layer.parent) add_relationship(contents.layers()[*layer.parent], layer);
  }
  if (listed_.empty() && !own_)
    file_.warn_once("none of its subsets gives a row to a STANDARD layer; LAYOUT=RELATIONAL has all their values");
}

int ObservationDataset::layer_count() {
  return guarded(path(), 0, [&] {
    list_layers();
    return static_cast<int>(listed_.size());
  });
}

// A layer's fields are defined only when someone asks for the layer.
OGRLayer* ObservationDataset::layer_at(int index) {
  return guarded<OGRLayer*>(path(), nullptr, [&] {
    if (!own_) return &standard_layer(listed_[index]);
    own_layers_.resize(listed_.size());
    if (!own_layers_[index])
      own_layers_[index] = std::make_unique<ObservationLayer>(*this, *own_, own_->contents().layers()[index], index);
    return own_layers_[index].get();
  });
}

ObservationLayer& ObservationDataset::standard_layer(std::size_t index) {
  standard_layers_.resize(fixed_layers().size());
  if (!standard_layers_[index])
    standard_layers_[index] =
        std::make_unique<ObservationLayer>(*this, standard_source(), fixed_layers()[index], index);
  return *standard_layers_[index];
}

OGRLayer* ObservationDataset::GetLayerByName(const char* name) {
  return guarded<OGRLayer*>(path(), nullptr, [&]() -> OGRLayer* {
    const auto find_in = [&](std::span<const Layer> layers) {
      const auto is_named = [&](const Layer& layer) { return name != nullptr && EQUAL(name, layer.name.c_str()); };
      return static_cast<std::size_t>(std::ranges::find_if(layers, is_named) - layers.begin());
    };
    if (const std::size_t index = find_in(fixed_layers()); index < fixed_layers().size()) return &standard_layer(index);
    const bool is_of_text = name != nullptr && (STARTS_WITH_CI(name, "metar_text") || STARTS_WITH_CI(name, "taf_text"));
    if (is_of_text && !has_reports()) return layer_of_reports(name);
    if (layer_count() == 0 || !own_) return nullptr;
    const std::size_t index = find_in(own_->contents().layers());
    return index < listed_.size() ? layer_at(static_cast<int>(index)) : nullptr;
  });
}

OGRLayer* ObservationDataset::layer_of_reports(const char* name) {
  if (!reports_) {
    CPLStringList options;
    for (const std::string& option : report_options_) options.AddString(option.c_str());
    auto reports = std::make_unique<ObservationDataset>(path());
    if (!reports->open(read_report_options(path(), options.List()), false, false)) return nullptr;
    reports_ = std::move(reports);
  }
  return reports_->GetLayerByName(name);
}

// In other layouts, the counts come once a standard layer has been read.
void ObservationDataset::note_left_out(const char* domain) {
  if ((domain != nullptr && *domain != '\0') || has_left_out_) return;
  if (!own_) layer_count();
  has_left_out_ = guarded(path(), false, [&] {
    if (!standard_ || !standard_->is_complete()) return false;
    for (const auto& [name, subsets] : standard_->contents().layout().left_out())
      GDALDataset::SetMetadataItem(("LEFT_OUT_" + name).c_str(), std::to_string(subsets).c_str());
    return true;
  });
}

MetadataList ObservationDataset::GetMetadata(const char* domain) {
  note_left_out(domain);
  return GDALDataset::GetMetadata(domain);
}

const char* ObservationDataset::GetMetadataItem(const char* name, const char* domain) {
  if (name != nullptr && STARTS_WITH_CI(name, "LEFT_OUT_")) note_left_out(domain);
  return GDALDataset::GetMetadataItem(name, domain);
}

// Listing the layers makes their relationships, and defining them makes their domains.
void ObservationDataset::complete() const {
  auto& self = const_cast<ObservationDataset&>(*this);
  for (int index = 0, count = self.layer_count(); index < count; ++index) self.layer_at(index);
}

std::vector<std::string> ObservationDataset::GetFieldDomainNames(CSLConstList options) const {
  complete();
  return GDALDataset::GetFieldDomainNames(options);
}

const OGRFieldDomain* ObservationDataset::GetFieldDomain(const std::string& name) const {
  if (const OGRFieldDomain* const domain = reports_ ? reports_->GDALDataset::GetFieldDomain(name) : nullptr)
    return domain;
  if (GDALDataset::GetFieldDomain(name) == nullptr) complete();
  return GDALDataset::GetFieldDomain(name);
}

void ObservationDataset::add_relationship(const Layer& parent, const Layer& child) {
  // A feed may bring one message twice, so within a file its number is part of the key.
  std::vector<std::string> left = {"message_id", "message", "subset"}, right = left;
  if (parent.parent) {
    left.emplace_back("item");
    right.emplace_back("parent_item");
  }
  GDALRelationship& relationship = relationships_.emplace_back(child.name, parent.name, child.name, GRC_ONE_TO_MANY);
  relationship.SetLeftTableFields(left);
  relationship.SetRightTableFields(right);
  relationship.SetType(GRT_COMPOSITE);
  relationship.SetRelatedTableType("features");
}

std::vector<std::string> ObservationDataset::GetRelationshipNames(CSLConstList /*options*/) const {
  complete();
  std::vector<std::string> names;
  names.reserve(relationships_.size());
  for (const GDALRelationship& relationship : relationships_) names.push_back(relationship.GetName());
  return names;
}

const GDALRelationship* ObservationDataset::GetRelationship(const std::string& name) const {
  complete();
  for (const GDALRelationship& relationship : relationships_)
    if (relationship.GetName() == name) return &relationship;
  return nullptr;
}

}  // namespace metcodes::driver
