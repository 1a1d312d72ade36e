#include "codec/observations/layouts/layer_reader.h"

#include <algorithm>
#include <cstring>

#include "codec/error.h"
#include "codec/io/message_hash.h"
#include "codec/observations/layouts/codes_as_text.h"
#include "codec/observations/layouts/report_survey.h"
#include "codec/observations/rows/station_placer.h"
#include "codec/spares.h"

namespace metcodes {
namespace {

constexpr std::string_view kChanged = "the file has changed since it was opened";
constexpr std::size_t kBatchesPerThread = 2;

// For the rows of a subset that are made all at once.
void check_room(const Layer& layer, std::uint64_t rows, const Limits& limits) {
  const std::uint64_t bytes = rows * (layer.columns.size() * sizeof(Cell) + sizeof(Point));
  if (rows > RowWindow::kFewestRows && bytes > limits.cache_bytes)
    fail("one subset gives layer ", layer.name, " ", rows, " rows, which need more than ", limits.cache_bytes >> 20,
         " MiB; METCODES_CACHE_MB raises the limit, and LAYOUT=RELATIONAL needs less");
}

}  // namespace

// Those of one chunk.
struct LayerReader::Messages {
  std::vector<std::uint8_t> bytes;
  std::vector<Frame> frames;
  std::uint64_t serial = 0;  // differs for each use
};

// One chunk on its way to a batch.
struct LayerReader::Task {
  std::size_t layer, stretch;
  Contents::Stretch part;
  std::vector<bool> wanted;
  std::shared_ptr<const Messages> messages;
  std::shared_ptr<const Conversion> conversion;
  Rows rows;
  std::future<void> done;
};

struct LayerReader::Tools {
  MessageDecoder decoder;
  std::unique_ptr<RowMaker> maker;
  Spares<Batch> batches{2 * kBatchesPerThread};
  Message message;
  MessageLabel label;
  std::uint64_t decoded = 0;  // the serial of the Messages that `message` is from
};

LayerReader::LayerReader(ByteSource& source, const Contents& contents)
    : source_(source),
      contents_(contents),
      ahead_(contents.settings().threads > 1 ? contents.settings().threads * kBatchesPerThread : 0),
      tools_(contents.settings().threads),
      workers_(contents.settings().threads) {}

LayerReader::~LayerReader() = default;

LayerReader::Rows LayerReader::read(std::size_t layer, std::size_t stretch, const std::vector<bool>& wanted,
                                    bool in_order, const std::shared_ptr<const Conversion>& conversion) {
  const std::span<const Contents::Stretch> stretches = contents_.stretches(layer);
  const auto made = [&](std::size_t at) { return stretches[at].chunk->made_table(stretches[at].source.table); };
  if (auto batch = made(stretch)) return {batch};
  if (stretches[stretch].chunk->reports) return {read_reports(layer, stretches[stretch], wanted)};

  while (!running_.empty() && (running_.front()->layer != layer || running_.front()->stretch != stretch ||
                               running_.front()->wanted != wanted)) {
    workers_.wait(running_.front()->done);
    running_.pop_front();
  }
  // Each thread that made a window would hold the whole large message.
  const auto is_window = [&](std::size_t at) { return !stretches[at].chunk->window.is_whole(); };
  const std::size_t last = stretch + (in_order && !is_window(stretch) ? ahead_ : 0);
  for (std::size_t next = stretch + running_.size(); next < stretches.size() && next <= last; ++next) {
    if (next != stretch && (is_window(next) || made(next))) break;
    start(layer, next, wanted, conversion);
  }
  workers_.wait(running_.front()->done);
  const std::unique_ptr<Task> task = std::move(running_.front());
  running_.pop_front();
  task->done.get();
  return {task->rows.batch, task->conversion == conversion ? task->rows.converted : nullptr};
}

std::shared_ptr<const Batch> LayerReader::read_reports(std::size_t layer, const Contents::Stretch& part,
                                                       const std::vector<bool>& wanted) {
  const std::span<const Column> columns = contents_.layers()[layer].columns;
  auto batch = std::make_shared<Batch>();
  batch->clear(wanted);
  batch->reserve(part.rows, columns.size());
  ReportRows(contents_.settings()).read(source_, *part.chunk->reports, layer, *batch);
  if (batch->rows() != part.rows) fail(kChanged);
  if (contents_.settings().codes_as_text) spell_out_codes(columns, *batch);
  return batch;
}

void LayerReader::start(std::size_t layer, std::size_t stretch, const std::vector<bool>& wanted,
                        const std::shared_ptr<const Conversion>& conversion) {
  const Contents::Stretch& part = contents_.stretches(layer)[stretch];
  if (part.chunk->subsets == 1 && part.chunk->window.is_whole())
    check_room(contents_.layers()[layer], part.rows, contents_.settings().limits);
  auto task = std::make_unique<Task>(Task{layer, stretch, part, wanted, fetch(*part.chunk), conversion});
  const auto work = [this, &own = *task](unsigned thread) {
    const ReadSettings& settings = contents_.settings();
    if (!tools_[thread])
      tools_[thread] =
          std::make_unique<Tools>(Tools{{settings.user_tables, settings.limits}, contents_.layout().row_maker()});
    run(own, *tools_[thread]);
  };
  if (part.chunk->window.is_whole()) {
    task->done = workers_.add(work);
  } else {
    std::packaged_task<void(unsigned)> here(work);
    task->done = here.get_future();
    here(0);
  }
  running_.push_back(std::move(task));
}

// Reads neighbouring messages together: skipping a few of another template costs more than reading them.
std::shared_ptr<const LayerReader::Messages> LayerReader::fetch(const Chunk& chunk) {
  constexpr std::uint64_t kLongestGap = 4096, kLongestRead = 64 << 10;
  std::vector<Frame> frames = chunk.frames(contents_.settings().code, contents_.layout().lists_frames());
  if (chunk.subsets != 0 && large_ && large_->frames[0].offset == frames[0].offset) return large_;
  large_ = nullptr;
  const auto spare = std::ranges::find_if(spare_messages_, [](const auto& each) { return each.use_count() == 1; });
  const std::shared_ptr<Messages> messages =
      spare != spare_messages_.end() ? *spare : spare_messages_.emplace_back(std::make_shared<Messages>());
  messages->serial = ++fetches_;
  messages->frames = std::move(frames);
  messages->bytes.resize(std::max<std::size_t>(messages->bytes.size(), chunk.bytes() + kLongestRead));
  std::uint8_t* out = messages->bytes.data();
  const auto end_of = [](const Frame& frame) { return frame.offset + frame.length; };
  for (auto first = messages->frames.begin(), end = messages->frames.end(); first != end;) {
    const std::uint64_t start = first->offset;
    auto last = first;
    while (last + 1 != end && last[1].offset - end_of(*last) <= kLongestGap && end_of(last[1]) - start <= kLongestRead)
      ++last;
    std::uint8_t* const read = out;
    if (source_.read_at(start, {read, end_of(*last) - start}) != end_of(*last) - start) fail(kChanged);
    for (; first <= last; out += first++->length) {
      std::memmove(out, read + (first->offset - start), first->length);
      first->bytes = {out, first->length};
    }
  }
  if (chunk.subsets != 0) large_ = messages;
  return messages;
}

void LayerReader::run(Task& task, Tools& tools) const {
  const Chunk& chunk = *task.part.chunk;
  const Layer& layer = contents_.layers()[task.layer];
  const std::shared_ptr<Batch> made = tools.batches.take();
  Batch& batch = *made;
  std::optional<StationPlacer> placer;
  if (contents_.settings().stations && layer.geometry != GeometryType::none)
    placer.emplace(*contents_.settings().stations);
  batch.clear(placer ? std::vector<bool>() : task.wanted);  // it needs the column `subset`
  batch.reserve(task.part.rows, layer.columns.size());
  std::vector<Batch*> batches(chunk.rows.size());
  batches[task.part.source.table] = &batch;
  for (const Frame& frame : task.messages->frames) {
    if (chunk.subsets == 0 || tools.decoded != task.messages->serial) {
      tools.decoded = 0;
      tools.label = {frame.number, hash_message(frame.code, frame.bytes).id()};
      if (!contents_.layout().lists_frames())
        tools.decoder.decode(frame.code, frame.bytes, chunk.carried, tools.message);
      tools.decoded = task.messages->serial;
    }
    const std::uint32_t subsets = tools.message.subset_count();
    if (chunk.first_subset + chunk.subsets > subsets || !tools.maker->belongs(tools.message, task.part.source.track))
      fail(kChanged);
    const std::size_t first_row = batch.rows();
    tools.maker->append({frame, tools.message, tools.label, chunk.first_subset,
                         chunk.subsets != 0 ? chunk.subsets : subsets, chunk.window},
                        batches);
    if (placer) placer->place(tools.message, batch, first_row);
  }
  if (batch.rows() != task.part.rows) fail(kChanged);
  if (contents_.settings().codes_as_text) spell_out_codes(layer.columns, batch);
  task.rows = {made, task.conversion ? (*task.conversion)(made, task.part.first_row) : nullptr};
}

}  // namespace metcodes
