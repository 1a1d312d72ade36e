#include "codec/observations/layouts/survey.h"

#include <algorithm>
#include <deque>

#include "codec/observations/layouts/early_rows.h"
#include "codec/threads.h"

namespace metcodes {
namespace {

constexpr std::uint64_t kMostBytesInChunk = 2 << 20;
constexpr std::size_t kBytesInJob = 256 << 10, kMostSlotsInJob = 2 << 20;

// Leaves the reason in the frame if the message can't be decoded.
void decode(MessageDecoder& decoder, Frame& frame, const CarriedTables& carried, Message& message) {
  if (!frame.damage.empty()) return;
  try {
    decoder.decode(frame.code, frame.bytes, carried, message);
  } catch (const DecodeError& error) {
    frame.damage = error.what();
  } catch (const tables::TableError& error) {
    frame.damage = error.what();
  }
}

// Messages for one thread to decode.
struct Job {
  explicit Job(const ReadSettings& settings) : decoder(settings.user_tables, settings.limits) {}

  // Stops early rather than hold too much; the caller decodes the rest one at a time.
  void run() {
    std::size_t start = 0, slots = 0;
    for (Frame& frame : frames) {
      frame.bytes = as_bytes(bytes).subspan(start, frame.damage.empty() ? frame.length : 0);
      start += frame.bytes.size();
    }
    if (messages.size() < frames.size()) messages.resize(frames.size());
    for (decoded = 0; decoded < frames.size() && slots < kMostSlotsInJob; ++decoded) {
      decode(decoder, frames[decoded], carried, messages[decoded]);
      slots += messages[decoded].slots.size();
    }
    overfull = slots >= kMostSlotsInJob;
  }

  MessageDecoder decoder;
  CarriedTables carried;
  std::vector<Frame> frames;
  std::string bytes;
  std::vector<Message> messages;
  std::size_t decoded = 0;
  bool overfull = false;
  std::future<void> done;  // last, so that it is waited for first
};

class Surveyor {
 public:
  Surveyor(const ReadSettings& settings, Layout& layout, ProblemLog& problems)
      : settings_(settings), layout_(layout), problems_(problems), decoder_(settings.user_tables, settings.limits) {
    for (unsigned thread = 0; settings.threads > 1 && thread <= settings.threads; ++thread)
      jobs_.emplace_back(settings);
    if (jobs_.empty() && !layout.fixed_layers().empty()) early_rows_.emplace(layout, settings.limits);
  }

  Survey run(ByteSource& source) {
    Scanner scanner(source, GribBytes::skip);
    for (Frame frame; scanner.next(frame);) {
      ++survey_.frames.at(static_cast<std::size_t>(frame.code));
      if (frame.code != settings_.code) continue;
      if (jobs_.empty() || defines_tables(frame)) {
        finish_jobs();
        decode(decoder_, frame, carried_, message_);
        take(frame, message_);
      } else {
        hand_out(frame);
      }
    }
    finish_jobs();
    return std::move(survey_);
  }

 private:
  bool defines_tables(const Frame& frame) {
    if (!frame.damage.empty()) return false;
    try {
      read_header(frame.code, frame.bytes, header_);
      return may_carry_tables(header_);
    } catch (const DecodeError&) {
      return false;  // decoding it will say why
    }
  }

  void hand_out(const Frame& frame) {
    Job& job = jobs_[next_job_];
    job.frames.push_back(frame);
    if (frame.damage.empty()) job.bytes += as_text(frame.bytes);
    if (job.bytes.size() + job.frames.size() * sizeof(Frame) >= kBytesInJob) start_job();
  }

  // Starts the job being filled, and takes the results of the oldest so that it can be filled next.
  void start_job() {
    if (Job& job = jobs_[next_job_]; !job.frames.empty()) {
      job.carried = carried_;
      job.done = std::async(kInParallel, [&job] { job.run(); });
    }
    next_job_ = (next_job_ + 1) % jobs_.size();
    Job& job = jobs_[next_job_];
    if (!job.done.valid()) return;
    job.done.get();
    for (std::size_t index = 0; index < job.frames.size(); ++index) {
      if (index >= job.decoded) decode(decoder_, job.frames[index], carried_, message_);
      take(job.frames[index], index < job.decoded ? job.messages[index] : message_);
    }
    job.frames.clear();
    job.bytes.clear();
    if (job.overfull) job.messages.clear();
  }

  void finish_jobs() {
    for (std::size_t count = 0; count < jobs_.size(); ++count) start_job();
  }

  void take(Frame& frame, const Message& message) {
    try {
      if (frame.damage.empty() && may_carry_tables(message.header)) carried_ = add_carried_tables(carried_, message);
      if (frame.damage.empty() && !layout_.lists_frames()) {
        check_room(message);
        index(frame, message, layout_.admit(message));
      }
    } catch (const DecodeError& error) {
      frame.damage = error.what();
    }
    if (frame.damage.empty() && !message.doubt.empty() && survey_.doubts++ == 0)
      survey_.first_doubt = concat(where(frame), ": ", message.doubt);
    if (frame.damage.empty())
      ++survey_.readable;
    else if (settings_.strict)
      fail(where(frame), ": ", frame.damage);
    else
      problems_.add(concat(where(frame), ": ", frame.damage));
    if (!layout_.lists_frames()) return;
    constexpr std::uint64_t kValuesInARow = 32;
    Chunk& chunk = open_chunk(0, nullptr);
    chunk.add(frame, true);
    chunk.rows.resize(1);
    ++chunk.rows[0];
    chunk.values += kValuesInARow;
  }

  void check_room(const Message& message) const {
    const std::uint64_t limit = settings_.limits.cache_bytes, each = sizeof(Slot) + layout_.bytes_per_value();
    for (const Block& block : message.blocks) {
      if (block.slot_count > RowWindow::kFewestRows && block.slot_count * each > limit)
        fail("in this layout, a subset's ", block.slot_count, " values need more than ", limit >> 20,
             " MiB; METCODES_CACHE_MB raises the limit, and LAYOUT=RELATIONAL needs less");
    }
  }

  // One thread does best with batches that stay in its cache, and several with fewer hand-overs.
  std::uint64_t values_per_batch() const { return layout_.values_per_batch() * (settings_.threads > 1 ? 8 : 1); }

  Chunk& open_chunk(std::size_t track, const CarriedTables& carried, bool anew = false) {
    if (survey_.tracks.size() <= track) survey_.tracks.resize(track + 1);
    std::vector<Chunk>& chunks = survey_.tracks[track];
    if (!chunks.empty()) {
      Chunk& last = chunks.back();
      if (!anew && last.subsets == 0 && last.carried == carried && last.values < values_per_batch() &&
          last.bytes() < kMostBytesInChunk)
        return last;
      last.shrink();
    }
    chunks.emplace_back().carried = carried;
    return chunks.back();
  }

  void index(const Frame& frame, const Message& message, std::size_t track) {
    const std::uint64_t budget = values_per_batch();
    const CarriedTables& carried = may_carry_tables(message.header) ? none_ : carried_;
    std::uint64_t values = 0;
    for (const Block& block : message.blocks) {
      values += std::uint64_t{block.slot_count} * block.subsets;
      survey_.slots += block.slot_count;
    }
    survey_.values += values;
    const auto is_cut = [&](const Block& block) {
      return block.slot_count > RowWindow::kFewestRows && layout_.cuts_subsets();
    };
    const bool in_parts = values > 2 * budget || std::ranges::any_of(message.blocks, is_cut);
    Chunk* chunk = &open_chunk(track, carried, in_parts);
    if (early_rows_ && !in_parts) early_rows_->add(track, *chunk, frame, message);
    chunk->add(frame, false);
    for (const Block& block : message.blocks) {
      const std::uint64_t each = std::max(block.slot_count, 1U);
      for (std::uint32_t first = 0; first < block.subsets;) {
        const auto go_on_in_new_chunk = [&] {
          chunk = &open_chunk(track, carried, true);
          chunk->add(frame, false);
          chunk->first_subset = block.first_subset + first;
        };
        if (is_cut(block)) {
          std::vector<std::uint64_t> rows;
          layout_.count(message, block, first, 1, rows);
          for (const RowWindow window : RowWindow::covering(static_cast<std::uint32_t>(std::ranges::max(rows)))) {
            if (chunk->subsets != 0) go_on_in_new_chunk();
            chunk->hold_window(window, rows);
          }
          ++first;
          continue;
        }
        if (in_parts && chunk->values >= budget) go_on_in_new_chunk();
        const auto subsets = static_cast<std::uint32_t>(
            std::min<std::uint64_t>(block.subsets - first, in_parts ? budget / each + 1 : block.subsets));
        layout_.count(message, block, first, subsets, chunk->rows);
        chunk->values += each * subsets;
        if (in_parts) chunk->subsets += subsets;
        first += subsets;
      }
    }
  }

  const ReadSettings& settings_;
  Layout& layout_;
  ProblemLog& problems_;
  MessageDecoder decoder_;
  Message message_;
  Header header_;
  CarriedTables carried_, none_;
  Survey survey_;
  std::optional<EarlyRows> early_rows_;
  std::deque<Job> jobs_;
  std::size_t next_job_ = 0;
};

}  // namespace

Survey survey(ByteSource& source, const ReadSettings& settings, Layout& layout, ProblemLog& problems) {
  Survey found = Surveyor(settings, layout, problems).run(source);
  ProblemLog known([](const std::string&) {});
  while (layout.starts_over()) found = Surveyor(settings, layout, known).run(source);
  return found;
}

bool has_readable_message(ByteSource& source, const ReadSettings& settings) {
  MessageDecoder decoder(settings.user_tables, settings.limits);
  Message message;
  Scanner scanner(source, GribBytes::skip);
  for (Frame frame; scanner.next(frame);) {
    if (frame.code != settings.code) continue;
    decode(decoder, frame, nullptr, message);
    if (frame.damage.empty()) return true;
  }
  return false;
}

}  // namespace metcodes
