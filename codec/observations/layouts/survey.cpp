#include "codec/observations/layouts/survey.h"

#include <algorithm>

#include "codec/aviation/feed_scanner.h"
#include "codec/observations/layouts/early_rows.h"
#include "codec/observations/layouts/report_survey.h"
#include "codec/observations/layouts/survey_jobs.h"

namespace metcodes {

class Surveyor::Pass {
 public:
  Pass(ByteSource& source, Contents& contents, ProblemLog& problems)
      : settings_(contents.settings_),
        layout_(*contents.layout_),
        survey_(contents.survey_),
        problems_(problems),
        scanner_(source, GribBytes::skip, aviation::kAnyMonth),
        early_rows_(layout_, settings_.limits),
        jobs_(settings_, carried_, [this](Frame& frame, const Message& message) { take(frame, message); }) {}

  void advance(std::optional<std::size_t> in_order) {
    early_rows_.expect(in_order);
    for (has_full_chunk_ = false; !has_full_chunk_ && !survey_.has_ended;) {
      if (scanner_.next(frame_)) {
        if (!is_aviation(frame_.code) || frame_.damage.empty())
          ++survey_.frames.at(static_cast<std::size_t>(std::min(frame_.code, Code::metar)));
        if (frame_.code == settings_.code) jobs_.add(frame_);
      } else {
        jobs_.finish();
        survey_.has_ended = true;
      }
    }
  }

  void finish() {
    while (!survey_.has_ended) advance(std::nullopt);
  }

 private:
  static constexpr std::uint64_t kMostBytesInChunk = 2 << 20;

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

  // Early rows are made on one thread alone, so with several they pay only where they also spare counting.
  bool makes_early_rows() const {
    return !settings_.stations && (settings_.threads == 1 || !layout_.fixed_layers().empty());
  }

  Chunk& open_chunk(std::size_t track, const CarriedTables& carried, bool anew = false) {
    if (survey_.tracks.size() <= track) survey_.tracks.resize(track + 1);
    std::deque<Chunk>& chunks = survey_.tracks[track];
    if (!chunks.empty()) {
      Chunk& last = chunks.back();
      if (!anew && last.subsets == 0 && last.carried == carried && last.values < layout_.values_per_batch() &&
          last.bytes() < kMostBytesInChunk)
        return last;
      last.shrink();
      has_full_chunk_ = true;
    }
    chunks.emplace_back().carried = carried;
    return chunks.back();
  }

  void index(const Frame& frame, const Message& message, std::size_t track) {
    const std::uint64_t budget = layout_.values_per_batch();
    const CarriedTables& carried = may_carry_tables(message.header) ? none_ : carried_;
    std::uint64_t values = 0;
    for (const Block& block : message.blocks) values += std::uint64_t{block.slot_count} * block.subsets;
    const auto is_cut = [&](const Block& block) {
      return block.slot_count > RowWindow::kFewestRows && layout_.cuts_subsets();
    };
    const bool has_cuts = std::ranges::any_of(message.blocks, is_cut), in_parts = has_cuts || values > 2 * budget;
    const auto add_to_chunk = [&](bool anew) {
      Chunk& chunk = open_chunk(track, carried, anew);
      const std::deque<Chunk>& chunks = survey_.tracks[track];
      if (chunk.empty() && !has_cuts && makes_early_rows())
        early_rows_.start(chunk, chunks.size() > 1 ? &chunks.end()[-2] : nullptr, message, track);
      chunk.add(frame, false);
      return &chunk;
    };
    Chunk* chunk = add_to_chunk(in_parts);
    for (const Block& block : message.blocks) {
      const std::uint64_t each = std::max(block.slot_count, 1U);
      for (std::uint32_t first = 0; first < block.subsets;) {
        const auto go_on_in_new_chunk = [&] {
          chunk = add_to_chunk(true);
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
        if (!early_rows_.add(*chunk, frame, message, track, block.first_subset + first, subsets))
          layout_.count(message, block, first, subsets, chunk->rows);
        chunk->values += each * subsets;
        if (in_parts) chunk->subsets += subsets;
        first += subsets;
      }
    }
  }

  const ReadSettings& settings_;
  Layout& layout_;
  Survey& survey_;
  ProblemLog& problems_;
  aviation::FeedScanner scanner_;
  Frame frame_;
  CarriedTables carried_, none_;
  EarlyRows early_rows_;
  bool has_full_chunk_ = false;
  SurveyJobs jobs_;
};

Surveyor::Surveyor(ByteSource& source, Contents& contents, ProblemLog& problems)
    : source_(source), contents_(contents) {
  if (is_aviation(contents.settings_.code))
    reports_ = std::make_unique<ReportSurveyor>(source, contents.settings_, contents.survey_, problems);
  else
    pass_ = std::make_unique<Pass>(source, contents, problems);
}

Surveyor::~Surveyor() = default;

void Surveyor::advance(std::optional<std::size_t> in_order) {
  reports_ ? reports_->advance(in_order) : pass_->advance(in_order);
}

void Surveyor::finish() {
  while (!contents_.survey_.has_ended) advance(std::nullopt);
  ProblemLog known([](const std::string&) {});
  while (contents_.layout_->starts_over()) {
    contents_.survey_ = {};
    Pass(source_, contents_, known).finish();
  }
}

bool has_readable_message(ByteSource& source, const ReadSettings& settings) {
  MessageDecoder decoder(settings.user_tables, settings.limits);
  Message message;
  aviation::FeedScanner scanner(source, GribBytes::skip, settings.dating);
  for (Frame frame; scanner.next(frame);) {
    if (is_aviation(frame.code) && is_aviation(settings.code) && frame.damage.empty()) return true;
    if (frame.code != settings.code) continue;
    decode_frame(decoder, frame, nullptr, message);
    if (frame.damage.empty()) return true;
  }
  return false;
}

}  // namespace metcodes
