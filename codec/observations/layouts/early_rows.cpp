#include "codec/observations/layouts/early_rows.h"

#include "codec/descriptors/plan.h"
#include "codec/io/message_hash.h"

namespace metcodes {
namespace {

constexpr std::uint64_t kShareOfCache = 16;

}  // namespace

EarlyRows::EarlyRows(Layout& layout, const Limits& limits) : layout_(layout), cache_bytes_(limits.cache_bytes) {}

// The last chunk may not be full yet.
void EarlyRows::expect(std::optional<std::size_t> table) {
  expected_ = table;
  if (passing_.size() < 2) return;
  for (Chunk* const chunk : std::span(passing_).first(passing_.size() - 1)) chunk->made.clear();
  passing_.erase(passing_.begin(), passing_.end() - 1);
  passing_bytes_ = passing_.back()->made_bytes();
}

void EarlyRows::start(Chunk& chunk, const Chunk* before, const Message& message, std::size_t track) {
  if (is_full_ && !expected_) return;
  chunk.made.resize(layout_.early_tables(message, track));
  if (is_full_ && !chunk.made.empty()) passing_.push_back(&chunk);
  for (std::size_t table = 0; table < chunk.made.size(); ++table) {
    if (is_full_ && table != expected_) continue;
    chunk.made[table] = std::make_shared<Batch>();
    // One chunk is much like the last.
    if (const Batch* const last = before != nullptr ? before->made_table(table).get() : nullptr)
      chunk.made[table]->reserve(last->rows() * 9 / 8, last->column_count());
  }
  (is_full_ ? passing_bytes_ : kept_bytes_) += chunk.made_bytes();
}

bool EarlyRows::add(Chunk& chunk, const Frame& frame, const Message& message, std::size_t track, std::uint32_t first,
                    std::uint32_t subsets) {
  if (chunk.made.empty()) return false;
  std::uint64_t& bytes = is_passing(chunk) ? passing_bytes_ : kept_bytes_;
  // At worst, each value is a row with a column for each step.
  const std::uint64_t slots = message.block_of(first).slot_count;
  const bool is_risky =
      slots > RowWindow::kFewestRows || slots * subsets * message.plan->steps.size() * sizeof(Cell) > cache_bytes_;
  const bool has_room = bytes < cache_bytes_ / kShareOfCache;
  is_full_ |= !has_room;
  if (is_risky || !has_room || layout_.early_tables(message, track) != chunk.made.size()) {
    bytes -= chunk.made_bytes();
    chunk.made.clear();
    return false;
  }
  if (label_.number != frame.number) label_ = {frame.number, hash_message(frame.code, frame.bytes).id()};
  batches_.clear();
  for (const auto& batch : chunk.made) batches_.push_back(batch.get());
  bytes -= chunk.made_bytes();
  layout_.count_and_make({frame, message, label_, first, subsets}, batches_, chunk.rows);
  bytes += chunk.made_bytes();
  return true;
}

}  // namespace metcodes
