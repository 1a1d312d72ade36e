#include "codec/observations/layouts/contents.h"

#include "codec/observations/layouts/codes_as_text.h"

namespace metcodes {

Contents::Contents(ReadSettings settings, std::unique_ptr<Layout> layout)
    : settings_(std::move(settings)),
      layout_(std::move(layout)),
      layers_(layout_->fixed_layers()),
      stretches_(layers_.size()) {}

void Contents::update(std::vector<std::string>& warnings) {
  if (layers_.empty()) {
    layers_ = own_layers_ = layout_->layers(warnings);
    stretches_.resize(layers_.size());
  }
  listed_chunks_.resize(survey_.tracks.size());
  for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
    for (const TrackTable source : layers_[layer].sources) {
      if (source.track >= listed_chunks_.size()) continue;
      for (std::size_t chunk = listed_chunks_[source.track]; chunk < full_chunks(source.track); ++chunk)
        list(layer, source, survey_.tracks[source.track][chunk]);
    }
  }
  for (std::size_t track = 0; track < listed_chunks_.size(); ++track) listed_chunks_[track] = full_chunks(track);
  is_complete_ = survey_.has_ended;
  if (is_complete_) layout_->end_survey();
}

std::size_t Contents::full_chunks(std::size_t track) const {
  const std::size_t all = survey_.tracks[track].size();
  return survey_.has_ended || all == 0 ? all : all - 1;
}

void Contents::list(std::size_t layer, TrackTable source, Chunk& chunk) {
  if (source.table >= chunk.rows.size() || chunk.rows[source.table] == 0) return;
  stretches_[layer].push_back({source, &chunk, rows(layer), chunk.rows[source.table]});
  if (const std::shared_ptr<Batch> batch = chunk.made_table(source.table)) {
    batch->reserve(batch->rows(), layers_[layer].columns.size());  // later messages may have added columns
    if (settings_.codes_as_text) spell_out_codes(layers_[layer].columns, *batch);
  }
}

std::uint64_t Contents::memory() const {
  constexpr std::uint64_t kBytesPerColumn = 1024;  // here and in the layout, with its names and codes
  std::uint64_t bytes = 0;
  for (const Layer& layer : own_layers_) bytes += layer.columns.size() * kBytesPerColumn;
  for (const std::vector<Stretch>& stretches : stretches_) bytes += stretches.capacity() * sizeof(Stretch);
  for (const std::deque<Chunk>& chunks : survey_.tracks)
    for (const Chunk& chunk : chunks) bytes += chunk.memory();
  return bytes;
}

}  // namespace metcodes
