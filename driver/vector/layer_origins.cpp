// The metadata that lets BUFR be made again from a layer. It takes a pass over the file's headers, so it is gathered
// only when someone asks for it.
#include "codec/observations/writing/origins.h"
#include "driver/guard.h"
#include "driver/vector/layer.h"

namespace metcodes::driver {

const std::map<std::string, std::string>* ObservationDataset::origins_of(const LayerSource& source,
                                                                         const std::string& layer) {
  if (!is_relational_ || &source != own_.get()) return nullptr;
  if (!origins_)
    origins_ = writing::survey_origins(source_, settings().code, {settings().user_tables, settings().limits});
  const auto found = origins_->find(layer);
  return found == origins_->end() ? nullptr : &found->second;
}

void ObservationLayer::note_origins(const char* domain) {
  if (has_origins_ || layer_.parent || domain == nullptr || !EQUAL(domain, writing::kOriginsDomain)) return;
  has_origins_ = guarded(dataset_.path(), false, [&] {
    if (const writing::Items* const items = dataset_.origins_of(source_, layer_.name))
      for (const auto& [name, value] : *items) OGRLayer::SetMetadataItem(name.c_str(), value.c_str(), domain);
    return true;
  });
}

char** ObservationLayer::GetMetadataDomainList() {
  note_origins(writing::kOriginsDomain);
  return OGRLayer::GetMetadataDomainList();
}

MetadataList ObservationLayer::GetMetadata(const char* domain) {
  note_origins(domain);
  return OGRLayer::GetMetadata(domain);
}

const char* ObservationLayer::GetMetadataItem(const char* name, const char* domain) {
  note_origins(domain);
  return OGRLayer::GetMetadataItem(name, domain);
}

}  // namespace metcodes::driver
