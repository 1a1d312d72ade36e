#include "codec/observations/layouts/report_survey.h"

#include "codec/aviation/decoder.h"
#include "codec/io/message_hash.h"

namespace metcodes {
namespace {

constexpr std::uint64_t kTextInChunk = 128 << 10;

std::size_t surface_index() { return aviation::kTableCount + aviation::surface_layer(); }

class ReportLayout final : public Layout {
 public:
  std::size_t admit(const Message& /*message*/) override { fail("the layout is for METAR and TAF"); }
  void count(const Message& /*message*/, const Block& /*block*/, std::uint32_t /*first*/, std::uint32_t /*subsets*/,
             std::vector<std::uint64_t>& /*rows*/) override {}
  std::vector<Layer> layers(std::vector<std::string>& /*warnings*/) override {
    return {report_layers().begin(), report_layers().end()};
  }
  std::span<const Layer> fixed_layers() const override { return report_layers(); }
  std::unique_ptr<RowMaker> row_maker() const override { return nullptr; }
};

}  // namespace

std::span<const Layer> report_layers() {
  static const std::vector<Layer> list = [] {
    std::vector<Layer> result;
    for (const Table& table : aviation::report_tables()) result.emplace_back(table).parent = table.parent;
    result.insert(result.end(), standard_layers().begin(), standard_layers().end());
    for (std::size_t index = 0; index < result.size(); ++index) result[index].sources = {{0, index}};
    return result;
  }();
  return list;
}

std::unique_ptr<Layout> report_layout() { return std::make_unique<ReportLayout>(); }

const aviation::Report& ReportRows::append(const Frame& frame, std::size_t layer, Batch* batch) {
  aviation::decode(frame.bytes, report_);
  if (batch == nullptr) return report_;
  const MessageLabel label{frame.number, hash_message(frame.code, frame.bytes).id()};
  if (layer < aviation::kTableCount) {
    std::array<Batch*, aviation::kTableCount> batches{};
    batches[layer] = batch;
    tabulator_.append(report_, label, batches);
  } else if (layer == surface_index()) {
    tabulator_.append_surface(report_, label, *batch);
  }
  return report_;
}

void ReportRows::read(ByteSource& source, const ReportText& text, std::size_t layer, Batch& batch) {
  const Code code = layer >= aviation::kTaf && layer < aviation::kTableCount ? Code::taf : Code::metar;
  const aviation::Splitter::Sink take = [&](const Frame& frame) {
    if (frame.code == code && frame.damage.empty()) append(frame, layer, &batch);
  };
  aviation::Splitter splitter = text.splitter;
  for (const auto& [offset, length] : text.pieces) {
    bytes_.resize(length);
    if (length == 0)
      splitter.finish(take);
    else
      splitter.read(Bytes(bytes_).first(source.read_at(offset, bytes_)), offset, take);
  }
}

ReportSurveyor::ReportSurveyor(ByteSource& source, const ReadSettings& settings, Survey& survey, ProblemLog& problems)
    : settings_(settings),
      survey_(survey),
      problems_(problems),
      scanner_(source, GribBytes::skip),
      splitter_(settings.dating),
      rows_(settings) {
  survey.tracks.emplace_back().emplace_back();
}

// It fills the last chunk, and adds an empty one, since Contents takes the last for unfinished.
void ReportSurveyor::advance(std::optional<std::size_t> in_order) {
  std::deque<Chunk>& chunks = survey_.tracks.front();
  Chunk& chunk = chunks.back();
  chunk.rows.resize(report_layers().size());
  // The rows of a reader that follows right behind are made now, and dropped when it has passed them.
  Batch* batch = nullptr;
  const std::size_t layer = in_order.value_or(0);
  const std::uint64_t rows_before = chunks.size() > 1 ? chunks.end()[-2].rows[layer] : 0;
  if (chunks.size() > 1) chunks.end()[-2].made = {};
  if (in_order) {
    chunk.made.resize(layer + 1);
    batch = (chunk.made.back() = std::make_shared<Batch>()).get();
    batch->reserve(rows_before * 9 / 8, report_layers()[layer].columns.size());
  }
  const aviation::Splitter::Sink take = [&](const Frame& frame) {
    ++survey_.frames.at(static_cast<std::size_t>(Code::metar));
    if (frame.damage.empty()) {
      ++survey_.readable;
      aviation::count_rows(rows_.append(frame, layer, batch), chunk.rows);
    } else if (settings_.strict) {
      fail(where(frame), ": ", frame.damage);
    } else {
      problems_.add(concat(where(frame), ": ", frame.damage));
    }
  };

  const auto text = std::make_shared<ReportText>(ReportText{splitter_});
  for (std::uint64_t size = 0; size < kTextInChunk && !survey_.has_ended;) {
    std::uint64_t offset = 0;
    const Bytes piece = scanner_.next_text(offset);
    size += piece.size();
    if (!piece.empty() || text->pieces.empty() || text->pieces.back().length != 0)
      text->pieces.push_back({offset, piece.size()});
    if (!piece.empty()) {
      splitter_.read(piece, offset, take);
      continue;
    }
    splitter_.finish(take);
    if (Frame frame; scanner_.next(frame))
      ++survey_.frames.at(static_cast<std::size_t>(frame.code));
    else
      survey_.has_ended = true;
  }
  chunk.reports = text;
  chunk.rows[surface_index()] = chunk.rows[aviation::kMetar];
  survey_.first_doubt = splitter_.dater().warning("the option MONTH, as in MONTH=2024-03");
  survey_.doubts = survey_.first_doubt.empty() ? 0 : 1;
  if (!survey_.has_ended) chunks.emplace_back();
}

}  // namespace metcodes
