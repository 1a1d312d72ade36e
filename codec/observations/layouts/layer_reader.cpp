#include "codec/observations/layouts/layer_reader.h"

#include <algorithm>
#include <cstring>

#include "codec/io/message_hash.h"
#include "codec/observations/layouts/codes_as_text.h"
#include "codec/threads.h"

namespace metcodes {
namespace {

constexpr std::string_view kChanged = "the file has changed since it was opened";

// For the rows of a subset that are made all at once.
void check_room(const Layer& layer, std::uint64_t rows, const Limits& limits) {
  const std::uint64_t bytes = rows * (layer.columns.size() * sizeof(Cell) + sizeof(Point));
  if (rows > RowWindow::kFewestRows && bytes > limits.cache_bytes)
    fail("one subset gives layer ", layer.name, " ", rows, " rows, which need more than ", limits.cache_bytes >> 20,
         " MiB; METCODES_CACHE_MB raises the limit, and LAYOUT=RELATIONAL needs less");
}

}  // namespace

// One chunk on its way to batches, with the tools that a thread needs for it.
struct LayerReader::Task {
  Task(const ReadSettings& settings, const Layout& layout)
      : decoder(settings.user_tables, settings.limits), maker(layout.row_maker()) {}

  MessageDecoder decoder;
  std::unique_ptr<RowMaker> maker;
  Message message;
  MessageLabel label;
  std::optional<std::uint64_t> decoded_offset;  // of a large message that the next chunk may go on with
  std::vector<std::uint8_t> bytes;
  std::vector<Frame> frames;

  std::size_t layer = 0, stretch = 0;
  std::vector<bool> wanted;
  Batches batches;
  std::future<void> done;  // last, so that it is waited for first
};

LayerReader::LayerReader(ByteSource& source, ReadSettings settings, std::unique_ptr<Layout> layout, Survey survey,
                         std::vector<std::string>& warnings)
    : source_(source),
      settings_(std::move(settings)),
      layout_(std::move(layout)),
      survey_(std::move(survey)),
      layers_(layout_->layers(warnings)) {
  for (const Layer& layer : layers_) {
    std::vector<Stretch>& stretches = stretches_.emplace_back();
    std::uint64_t first_row = 0;
    for (const TrackTable& from : layer.sources) {
      survey_.tracks.resize(std::max(survey_.tracks.size(), from.track + 1));
      layer_of_.resize(survey_.tracks.size());
      layer_of_[from.track].resize(std::max(layer_of_[from.track].size(), from.table + 1));
      layer_of_[from.track][from.table] = &layer;
      const std::vector<Chunk>& chunks = survey_.tracks[from.track];
      for (std::size_t chunk = 0; chunk < chunks.size(); ++chunk) {
        const std::uint64_t rows = from.table < chunks[chunk].rows.size() ? chunks[chunk].rows[from.table] : 0;
        if (rows != 0) stretches.push_back({from, chunk, first_row, rows});
        first_row += rows;
        if (chunks[chunk].made.empty()) continue;
        if (settings_.codes_as_text) spell_out_codes(layer.columns, *chunks[chunk].made[from.table]);
        kept_[{from.track, chunk}] = chunks[chunk].made;
      }
    }
  }
}

LayerReader::~LayerReader() = default;

bool LayerReader::is_window(const Stretch& stretch) const {
  return !survey_.tracks[stretch.source.track][stretch.chunk].window.is_whole();
}

// A small file's parent and child layers are made together and kept, so that reading them all decodes it once.
// Compressed data has many values a slot, and is decoded again faster than new memory is filled.
bool LayerReader::keeps(const Stretch& stretch) const {
  constexpr std::uint64_t kBytesPerValue = 16, kShareOfCache = 8, kMostValuesPerSlot = 4;
  const auto& layers = layer_of_[stretch.source.track];
  return !is_window(stretch) && survey_.values * kBytesPerValue <= settings_.limits.cache_bytes / kShareOfCache &&
         survey_.values <= survey_.slots * kMostValuesPerSlot &&
         std::ranges::count(layers, nullptr) + 1 < std::ssize(layers);
}

std::shared_ptr<const Batch> LayerReader::read(std::size_t layer, std::size_t stretch, const std::vector<bool>& wanted,
                                               bool in_order) {
  const std::vector<Stretch>& stretches = stretches_[layer];
  const auto key = [&](std::size_t index) { return std::pair(stretches[index].source.track, stretches[index].chunk); };
  const std::size_t table = stretches[stretch].source.table;
  if (const auto found = kept_.find(key(stretch)); found != kept_.end()) return found->second[table];

  while (!running_.empty() && (running_.front()->layer != layer || running_.front()->stretch != stretch ||
                               running_.front()->wanted != wanted)) {
    running_.front()->done.wait();
    idle_.push_back(std::move(running_.front()));
    running_.pop_front();
  }
  const std::size_t ahead = in_order && settings_.threads > 1 && !is_window(stretches[stretch]) ? settings_.threads : 0;
  for (std::size_t next = stretch + running_.size(); next < stretches.size() && next <= stretch + ahead; ++next) {
    if (next != stretch && is_window(stretches[next])) break;  // each thread would hold the whole large message
    std::unique_ptr<Task> task = prepare(layer, next, wanted);
    task->done = std::async(ahead != 0 ? kInParallel : std::launch::deferred, [this, &own = *task] { run(own); });
    running_.push_back(std::move(task));
  }
  Task& task = *idle_.emplace_back(std::move(running_.front()));
  running_.pop_front();
  task.done.get();
  if (keeps(stretches[stretch])) kept_[key(stretch)] = task.batches;
  return std::exchange(task.batches, {})[table];
}

std::unique_ptr<LayerReader::Task> LayerReader::prepare(std::size_t layer, std::size_t stretch,
                                                        const std::vector<bool>& wanted) {
  if (idle_.empty()) idle_.push_back(std::make_unique<Task>(settings_, *layout_));
  std::unique_ptr<Task> task = std::move(idle_.back());
  idle_.pop_back();
  task->layer = layer;
  task->stretch = stretch;
  task->wanted = wanted;
  const Stretch& part = stretches_[layer][stretch];
  const Chunk& chunk = survey_.tracks[part.source.track][part.chunk];
  const auto& layers = layer_of_[part.source.track];
  const bool all = keeps(part);
  task->batches.assign(layers.size(), nullptr);
  for (std::size_t table = 0; table < layers.size(); ++table) {
    if (layers[table] == nullptr || (!all && table != part.source.table)) continue;
    Batch& batch = *(task->batches[table] = all ? std::make_shared<Batch>() : spare_batch());
    batch.clear(all ? std::vector<bool>() : wanted);
    if (chunk.subsets == 1 && chunk.window.is_whole() && table < chunk.rows.size())
      check_room(*layers[table], chunk.rows[table], settings_.limits);
    batch.reserve(table < chunk.rows.size() ? chunk.rows[table] : 0, layers[table]->columns.size());
  }
  fetch(*task, chunk);
  return task;
}

// Memory that has been used before is much faster to fill than new.
std::shared_ptr<Batch> LayerReader::spare_batch() {
  for (const auto& batch : spare_batches_)
    if (batch.use_count() == 1) return batch;
  if (spare_batches_.size() > settings_.threads + 2) spare_batches_.erase(spare_batches_.begin());
  return spare_batches_.emplace_back(std::make_shared<Batch>());
}

// Reads neighbouring messages together: skipping a few of another template costs more than reading them.
void LayerReader::fetch(Task& task, const Chunk& chunk) {
  constexpr std::uint64_t kLongestGap = 4096, kLongestRead = 64 << 10;
  std::vector<Frame> frames = chunk.frames(settings_.code, layout_->lists_frames());
  if (chunk.subsets != 0 && task.decoded_offset == frames[0].offset) return;
  task.decoded_offset.reset();
  task.frames = std::move(frames);
  task.bytes.resize(std::max<std::size_t>(task.bytes.size(), chunk.bytes() + kLongestRead));
  std::uint8_t* out = task.bytes.data();
  const auto end_of = [](const Frame& frame) { return frame.offset + frame.length; };
  for (auto first = task.frames.begin(); first != task.frames.end();) {
    const std::uint64_t start = first->offset;
    auto last = first;
    while (last + 1 != task.frames.end() && last[1].offset - end_of(*last) <= kLongestGap &&
           end_of(last[1]) - start <= kLongestRead)
      ++last;
    std::uint8_t* const read = out;
    if (source_.read_at(start, {read, end_of(*last) - start}) != end_of(*last) - start) fail(kChanged);
    for (; first <= last; out += first++->length) {
      std::memmove(out, read + (first->offset - start), first->length);
      first->bytes = {out, first->length};
    }
  }
}

void LayerReader::run(Task& task) const {
  const Stretch& part = stretches_[task.layer][task.stretch];
  const Chunk& chunk = survey_.tracks[part.source.track][part.chunk];
  std::vector<Batch*> batches;
  for (const auto& batch : task.batches) batches.push_back(batch.get());
  for (const Frame& frame : task.frames) {
    if (task.decoded_offset != frame.offset) {
      task.label = {frame.number, hash_message(frame.code, frame.bytes).id()};
      if (!layout_->lists_frames()) task.decoder.decode(frame.code, frame.bytes, chunk.carried, task.message);
      if (chunk.subsets != 0) task.decoded_offset = frame.offset;
    }
    const std::uint32_t subsets = task.message.subset_count();
    if (chunk.first_subset + chunk.subsets > subsets || !task.maker->belongs(task.message, part.source.track))
      fail(kChanged);
    task.maker->append({frame, task.message, task.label, chunk.first_subset,
                        chunk.subsets != 0 ? chunk.subsets : subsets, chunk.window},
                       batches);
  }
  for (std::size_t table = 0; table < batches.size(); ++table) {
    if (batches[table] == nullptr) continue;
    if (batches[table]->rows() != (table < chunk.rows.size() ? chunk.rows[table] : 0)) fail(kChanged);
    if (settings_.codes_as_text) spell_out_codes(layer_of_[part.source.track][table]->columns, *batches[table]);
  }
}

}  // namespace metcodes
