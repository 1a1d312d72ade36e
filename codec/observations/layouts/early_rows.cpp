#include "codec/observations/layouts/early_rows.h"

#include <utility>

#include "codec/io/message_hash.h"

namespace metcodes {
namespace {

constexpr std::uint64_t kShareOfCache = 32;

}  // namespace

EarlyRows::EarlyRows(const Layout& layout, const Limits& limits)
    : layers_(layout.fixed_layers()),
      maker_(layout.row_maker()),
      most_cells_(limits.cache_bytes / kShareOfCache / sizeof(Cell)) {}

void EarlyRows::add(std::size_t track, Chunk& chunk, const Frame& frame, const Message& message) {
  if (track != layers_.front().sources.front().track) return;
  if (chunk.empty()) {
    const std::vector<Batch*> before = std::exchange(batches_, {});
    for (const Batch* batch : before) cells_ += batch->rows() * batch->column_count();
    for (std::size_t table = 0; cells_ < most_cells_ && table < layers_.size(); ++table) {
      batches_.push_back(chunk.made.emplace_back(std::make_shared<Batch>()).get());
      // One chunk is much like the last.
      if (!before.empty() && before[table]->rows() != 0)
        batches_.back()->reserve(before[table]->rows() * 9 / 8, layers_[table].columns.size());
    }
  }
  if (chunk.made.empty()) return;
  const MessageLabel label{frame.number, hash_message(frame.code, frame.bytes).id()};
  maker_->append({frame, message, label, 0, message.subset_count()}, batches_);
}

}  // namespace metcodes
