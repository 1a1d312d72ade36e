#include "driver/vector/dataset.h"

#include "driver/guard.h"
#include "driver/vector/layer.h"

namespace metcodes::driver {
namespace {

// It reads up to the limit, since a packed stream knows no size, and can't go on after a seek past its end.
bool is_small(ByteSource& source) {
  constexpr std::uint64_t kLargestSmall = 4 << 20;
  std::vector<std::uint8_t> piece(64 << 10);
  for (std::uint64_t offset = 0; offset <= kLargestSmall; offset += piece.size())
    if (source.read_at(offset, piece) < piece.size()) return true;
  return false;
}

}  // namespace

ObservationDataset::ObservationDataset(const std::string& path) : source_(path), file_{path, source_} {}

ObservationDataset::~ObservationDataset() = default;

bool ObservationDataset::open(OpenOptions options, bool must_have_some, bool mention_others) {
  file_.settings = std::move(options.settings);
  file_.mention_others = mention_others;
  standard_ = std::make_unique<LayerSource>(file_, standard_layout());
  standard_layers_.resize(standard_layers().size());
  if (options.layout) own_ = std::make_unique<LayerSource>(file_, std::move(options.layout));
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
  if (file_.settings.strict || (own_ && (!lists_every_template || is_small(source_)))) return false;
  return has_readable_message(source_, file_.settings);
}

void ObservationDataset::list_layers() {
  if (is_listed_) return;
  const LayerReader& reader = listed_source().reader();
  is_listed_ = true;
  for (std::size_t index = 0; index < reader.layers().size(); ++index) {
    const Layer& layer = reader.layers()[index];
    if (own_)
      listed_.push_back(own_layers_.emplace_back(std::make_unique<ObservationLayer>(*this, *own_, layer, index)).get());
    else if (!reader.stretches(index).empty())
      listed_.push_back(&standard_layer(index));
    if (layer.parent) add_relationship(reader.layers()[*layer.parent], layer);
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

OGRLayer* ObservationDataset::layer_at(int index) { return listed_[index]; }

ObservationLayer& ObservationDataset::standard_layer(std::size_t index) {
  if (!standard_layers_[index])
    standard_layers_[index] = std::make_unique<ObservationLayer>(*this, *standard_, standard_layers()[index], index);
  return *standard_layers_[index];
}

OGRLayer* ObservationDataset::GetLayerByName(const char* name) {
  return guarded<OGRLayer*>(path(), nullptr, [&]() -> OGRLayer* {
    for (std::size_t index = 0; name != nullptr && index < standard_layers().size(); ++index)
      if (EQUAL(name, standard_layers()[index].name.c_str())) return &standard_layer(index);
    return GDALDataset::GetLayerByName(name);
  });
}

// In other layouts, the counts come once a standard layer has been read.
void ObservationDataset::note_left_out(const char* domain) {
  if ((domain != nullptr && *domain != '\0') || has_left_out_) return;
  if (!own_) layer_count();
  has_left_out_ = standard_->has_been_read();
  for (const auto& [name, subsets] : standard_->left_out())
    GDALDataset::SetMetadataItem(("LEFT_OUT_" + name).c_str(), std::to_string(subsets).c_str());
}

MetadataList ObservationDataset::GetMetadata(const char* domain) {
  note_left_out(domain);
  return GDALDataset::GetMetadata(domain);
}

const char* ObservationDataset::GetMetadataItem(const char* name, const char* domain) {
  if (name != nullptr && STARTS_WITH_CI(name, "LEFT_OUT_")) note_left_out(domain);
  return GDALDataset::GetMetadataItem(name, domain);
}

// Listing the layers makes their relationships and domains.
void ObservationDataset::complete() const { const_cast<ObservationDataset&>(*this).layer_count(); }

std::vector<std::string> ObservationDataset::GetFieldDomainNames(CSLConstList options) const {
  complete();
  return GDALDataset::GetFieldDomainNames(options);
}

const OGRFieldDomain* ObservationDataset::GetFieldDomain(const std::string& name) const {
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
