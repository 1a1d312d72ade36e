#include "sql/load/job_decoder.h"

#include <utility>

#include "codec/aviation/decoder.h"
#include "codec/error.h"

namespace metcodes::sql {
namespace {

constexpr std::size_t kValuesInAPart = 256 << 10;
constexpr std::size_t kTablesInAPart = 64;  // a server has room for the locks of only so many

void add_times(const Batch& batch, std::size_t first, TimeSpan& times) {
  if (first == batch.rows()) return;
  for (const Cell cell : batch.column(kTimeColumn).subspan(first))
    if (!cell.is_null()) times.add(cell.whole());
}

void read_grib2(Bytes message, const Limits& limits, Outcome& outcome) {
  outcome.fields = grib2::catalogue(message, limits);
  if (outcome.fields.empty()) fail("it holds no field");
  outcome.table = kGribTable;
  const grib2::CatalogueEntry& first = outcome.fields.front();
  outcome.header = {.code = Code::grib2,
                    .edition = 2,
                    .master_version = -1,
                    .local_version = -1,
                    .centre = first.centre,
                    .time = first.reference_time};
  for (const grib2::CatalogueEntry& field : outcome.fields) {
    outcome.times.add(time_of(field));
    if (outcome.doubt.empty()) outcome.doubt = field.doubt;
  }
}

}  // namespace

std::string problem_in(const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const DecodeError& error) {
    return error.what();
  } catch (const tables::TableError& error) {
    return error.what();
  } catch (const std::bad_alloc&) {
    return "there is not enough memory to decode it";
  }
}

JobDecoder::JobDecoder(const DecodeSettings& settings)
    : decoder_(settings.user_tables, settings.limits),
      limits_(settings.limits),
      layers_(settings.layers),
      stations_(settings.stations),
      report_tabulator_(stations_.get()) {
  if (stations_) placer_.emplace(*stations_);
  for (const standard::Layer& layer : standard::layers()) {
    standard_shapes_.push_back(
        layers_.has_standard(layer.table.name) ? std::make_shared<TableShape>(TableShape{layer.table}) : nullptr);
  }
}

void JobDecoder::decode(const Job& job, const PartSink& sink) {
  for (const Task& task : job) {
    const Frame& frame = task.arrival.frame;
    Outcome outcome{&task, task.problem};
    std::optional<std::size_t> family;
    const auto read = [&] {
      if (frame.code == Code::grib1) fail("GRIB edition 1 can't be loaded; edition 2 can");
      if (frame.code == Code::grib2) {
        read_grib2(frame.bytes, limits_, outcome);
      } else if (is_aviation(frame.code)) {
        aviation::decode(frame.bytes, report_);
      } else {
        decoder_.decode(frame.code, frame.bytes, task.carried, message_);
        standard_tabulator_.bind(message_);
        family = tabulator_.admit(message_);
      }
    };
    if (outcome.problem.empty()) outcome.problem = problem_in(std::ref(read));
    if (family)
      tabulate(std::move(outcome), *family, sink);
    else if (outcome.problem.empty() && is_aviation(frame.code))
      tabulate_report(std::move(outcome), sink);
    else
      part_.outcomes.push_back(std::move(outcome));
  }
  hand_over(sink);
}

void JobDecoder::tabulate(Outcome outcome, std::size_t family, const PartSink& sink) {
  const MessageLabel label{outcome.task->arrival.frame.number, 0};  // the writer gives the id
  outcome.header = message_.header;
  outcome.doubt = message_.doubt;
  outcome.header.subsets = static_cast<int>(message_.subset_count());
  outcome.table = tabulator_.families()[family].tables.front().name;
  if (part_values_ >= kValuesInAPart || part_.batches.size() >= kTablesInAPart) hand_over(sink);
  cut_message();
  open_tables(outcome, family);
  // The writer must know at a message's start whether it is too old to keep.
  std::size_t values = 0;
  for (const Piece& piece : pieces_) values += piece.values;
  if (values >= kValuesInAPart || std::ranges::count(open_batches_, nullptr) != 0) outcome.times = find_times(family);
  // A message is cut only if it would fill a part by itself.
  values = 0;
  for (const Piece& piece : outcome.tables.empty() ? std::span<Piece>() : pieces_) {
    if (values >= kValuesInAPart) {
      close_tables(outcome);
      part_.outcomes.push_back(outcome);
      part_.outcomes.back().ends = outcome.starts = false;
      hand_over(sink);
      open_tables(outcome, family);
      values = 0;
    }
    if (open_batches_.front() != nullptr)
      tabulator_.append(message_, label, piece.first, piece.count, open_batches_, piece.window);
    if (!piece.repeats_subset)
      standard_tabulator_.append(message_, label, piece.first, piece.count, open_standard_batches_);
    values += piece.values;
  }
  close_tables(outcome);
  part_.outcomes.push_back(std::move(outcome));
}

// A report's tables are one family, whose first is `metar_text` or `taf_text`.
void JobDecoder::tabulate_report(Outcome outcome, const PartSink& sink) {
  const std::span<const Table> tables = aviation::report_tables();
  if (report_shapes_.empty()) {
    const std::vector<bool> chosen = layers_.choose(tables);
    for (std::size_t i = 0; i < tables.size(); ++i) {
      const auto parent = tables[i].parent;
      report_shapes_.push_back(
          chosen[i] ? std::make_shared<TableShape>(TableShape{tables[i], parent ? tables[*parent].name : ""})
                    : nullptr);
    }
  }
  const Frame& frame = outcome.task->arrival.frame;
  const bool is_taf = report_.is_taf();
  const std::size_t first = is_taf ? aviation::kTaf : aviation::kMetar;
  const std::size_t end = is_taf ? aviation::kTableCount : aviation::kTaf;
  outcome.header = {
      .code = frame.code, .edition = -1, .master_version = -1, .local_version = -1, .time = report_.time, .subsets = 1};
  outcome.table = tables[first].name;
  outcome.times.add(report_.time);
  if (part_values_ >= kValuesInAPart || part_.batches.size() >= kTablesInAPart) hand_over(sink);
  outcome.tables.reserve(end - first + 1);
  open_batches_.assign(tables.size(), nullptr);
  for (std::size_t i = first; i < end; ++i)
    if (report_shapes_[i]) open_batches_[i] = open_table(outcome, report_shapes_[i], false);
  const MessageLabel label{frame.number, 0};
  report_tabulator_.append(report_, label, open_batches_);
  outcome.other_standard.set(aviation::surface_layer(), !is_taf && !standard_shapes_[aviation::surface_layer()]);
  if (const SharedShape& surface = standard_shapes_[aviation::surface_layer()]; surface && !is_taf)
    report_tabulator_.append_surface(report_, label, *open_table(outcome, surface, true));
  close_tables(outcome);
  part_.outcomes.push_back(std::move(outcome));
}

void JobDecoder::cut_message() {
  pieces_.clear();
  for (std::uint32_t first = 0; first < message_.subset_count();) {
    const Block& block = message_.block_of(first);
    if (block.slot_count <= RowWindow::kFewestRows) {
      const std::size_t width = block.slot_count + kItemColumn;
      const auto count = static_cast<std::uint32_t>(
          std::min<std::size_t>(block.first_subset + block.subsets - first, kValuesInAPart / width + 1));
      pieces_.push_back({first, count, {}, count * width, false});
      first += count;
      continue;
    }
    bool repeats = false;
    for (const RowWindow window : RowWindow::covering(std::ranges::max(tabulator_.rows_per_subset(message_, block))))
      pieces_.push_back({first, 1, window, kValuesInAPart, std::exchange(repeats, true)});
    ++first;
  }
}

TimeSpan JobDecoder::find_times(std::size_t family) {
  static const std::vector<bool> only_time = [] {
    std::vector<bool> wanted(kMaxColumns);
    wanted[kTimeColumn] = true;
    return wanted;
  }();
  const std::vector<Table>& tables = tabulator_.families()[family].tables;
  if (time_batches_.size() < tables.size()) time_batches_.resize(tables.size());
  std::vector<Batch*> batches(tables.size());
  for (std::size_t table = 0; table < tables.size(); ++table)
    if (tables[table].own_time) batches[table] = &time_batches_[table];
  TimeSpan times;
  for (const Piece& piece : pieces_) {
    for (Batch* batch : batches)
      if (batch != nullptr) batch->clear(only_time);
    tabulator_.append(message_, {}, piece.first, piece.count, batches, piece.window);
    for (const Batch* batch : batches)
      if (batch != nullptr) add_times(*batch, 0, times);
  }
  return times;
}

void JobDecoder::open_tables(Outcome& outcome, std::size_t family) {
  const auto& [shapes, chosen] = shapes_of(family);
  const bool is_standard_only = outcome.task->purpose == Purpose::fill_standard;
  const std::span<const standard::Target> targets = standard_tabulator_.bind(message_).targets();
  outcome.tables.clear();
  outcome.tables.reserve(shapes.size() + targets.size());
  open_batches_.clear();
  for (std::size_t table = 0; table < shapes.size(); ++table)
    open_batches_.push_back(chosen[table] && !is_standard_only ? open_table(outcome, shapes[table], false) : nullptr);
  open_standard_batches_.assign(standard_shapes_.size(), nullptr);
  for (const standard::Target& target : targets) {
    outcome.other_standard.set(target.layer, !standard_shapes_[target.layer]);
    if (const SharedShape& shape = standard_shapes_[target.layer];
        shape && open_standard_batches_[target.layer] == nullptr)
      open_standard_batches_[target.layer] = open_table(outcome, shape, true);
  }
}

Batch* JobDecoder::open_table(Outcome& outcome, const SharedShape& shape, bool is_standard) {
  const auto [found, is_new] = batch_of_table_.try_emplace(shape->table.name, part_.batches.size());
  if (is_new) {
    part_.batches.emplace_back();
    named_in_part_.push_back(shape);
  }
  TableBatch& batch = part_.batches[found->second];
  if (batch.shape != shape) batch.shape = shape;
  outcome.tables.push_back({found->second, batch.rows.rows(), 0, shape, is_standard});
  return &batch.rows;
}

void JobDecoder::close_tables(Outcome& outcome) {
  for (TableRows& rows : outcome.tables) {
    Batch& batch = part_.batches[rows.batch].rows;
    if (placer_ && !is_aviation(outcome.header.code)) placer_->place(message_, batch, rows.first);
    rows.count = batch.rows() - rows.first;
    part_values_ += rows.count * batch.column_count();
    add_times(batch, rows.first, outcome.times);
  }
}

void JobDecoder::hand_over(const PartSink& sink) {
  std::vector<std::vector<std::uint64_t>> row_sums;
  for (TableBatch& batch : part_.batches) {
    BatchSurvey survey = survey_batch(batch.shape->table, batch.rows);
    batch.has_values = std::move(survey.has_values);
    row_sums.push_back(std::move(survey.row_sums));
  }
  for (Outcome& outcome : part_.outcomes) {
    for (const TableRows& rows : outcome.tables)
      for (const std::uint64_t sum : std::span(row_sums[rows.batch]).subspan(rows.first, rows.count))
        outcome.sum.add_row(sum);
  }
  batch_of_table_.clear();
  named_in_part_.clear();
  part_values_ = 0;
  sink(std::exchange(part_, {}));
}

// The writer gets copies, because the tabulator's tables grow while it works.
const JobDecoder::FamilyShapes& JobDecoder::shapes_of(std::size_t family) {
  const std::vector<Table>& tables = tabulator_.families()[family].tables;
  families_.resize(tabulator_.families().size());
  auto& [shapes, chosen] = families_[family];
  if (shapes.size() != tables.size()) chosen = layers_.choose(tables);
  shapes.resize(tables.size());
  for (std::size_t i = 0; i < tables.size(); ++i) {
    const Table& table = tables[i];
    if (shapes[i] && shapes[i]->table.columns().size() == table.columns().size() &&
        shapes[i]->table.own_place == table.own_place && shapes[i]->table.own_time == table.own_time)
      continue;
    shapes[i] = std::make_shared<TableShape>(TableShape{table, table.parent ? tables[*table.parent].name : ""});
  }
  return families_[family];
}

}  // namespace metcodes::sql
