#include "sql/load/job_decoder.h"

#include <utility>

#include "codec/error.h"

namespace metcodes::sql {
namespace {

constexpr std::size_t kValuesInAPart = 256 << 10;

void read_grib2(Bytes message, const Limits& limits, Outcome& outcome) {
  outcome.fields = grib2::catalogue(message, limits);
  if (outcome.fields.empty()) fail("it holds no field");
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

void JobDecoder::decode(const Job& job, const PartSink& sink) {
  for (const Task& task : job) {
    const Frame& frame = task.arrival.frame;
    Outcome outcome{&task, task.problem};
    std::optional<std::size_t> family;
    const auto read = [&] {
      if (frame.code == Code::grib1) fail("GRIB edition 1 can't be loaded; edition 2 can");
      if (frame.code == Code::grib2) {
        read_grib2(frame.bytes, limits_, outcome);
      } else {
        decoder_.decode(frame.code, frame.bytes, task.carried, message_);
        family = tabulator_.admit(message_);
      }
    };
    if (outcome.problem.empty()) outcome.problem = problem_in(std::ref(read));
    if (family)
      tabulate(std::move(outcome), *family, sink);
    else
      part_.outcomes.push_back(std::move(outcome));
  }
  hand_over(sink);
}

void JobDecoder::tabulate(Outcome outcome, std::size_t family, const PartSink& sink) {
  const Arrival& arrival = outcome.task->arrival;
  outcome.header = message_.header;
  outcome.doubt = message_.doubt;
  outcome.header.subsets = static_cast<int>(message_.subset_count());
  if (part_values_ >= kValuesInAPart) hand_over(sink);
  open_tables(outcome, family);
  // A message is cut only if it would fill a part by itself.
  std::size_t values = 0;
  const auto append = [&](std::uint32_t first, std::uint32_t count, RowWindow window, std::size_t more_values) {
    if (values >= kValuesInAPart) {
      close_tables(outcome);
      part_.outcomes.push_back(outcome);
      part_.outcomes.back().ends = outcome.starts = false;
      hand_over(sink);
      open_tables(outcome, family);
      values = 0;
    }
    tabulator_.append(message_, {arrival.frame.number, arrival.hash.id()}, first, count, open_batches_, window);
    values += more_values;
  };
  for (std::uint32_t first = 0; first < message_.subset_count();) {
    const Block& block = message_.block_of(first);
    const std::size_t width = block.slot_count + kItemColumn;
    const auto count = static_cast<std::uint32_t>(
        std::min<std::size_t>(block.first_subset + block.subsets - first, kValuesInAPart / width + 1));
    if (block.slot_count <= RowWindow::kFewestRows) {
      append(first, count, {}, count * width);
      first += count;
      continue;
    }
    for (const RowWindow window : RowWindow::covering(std::ranges::max(tabulator_.rows_per_subset(message_, block))))
      append(first, 1, window, kValuesInAPart);
    ++first;
  }
  close_tables(outcome);
  part_.outcomes.push_back(std::move(outcome));
}

void JobDecoder::open_tables(Outcome& outcome, std::size_t family) {
  const std::vector<SharedShape>& shapes = shapes_of(family);
  outcome.tables.clear();
  outcome.tables.reserve(shapes.size());
  open_batches_.clear();
  for (std::size_t table = 0; table < shapes.size(); ++table) {
    const auto [found, is_new] = batch_of_table_.try_emplace({family, table}, part_.batches.size());
    if (is_new) part_.batches.emplace_back();
    Batch& batch = part_.batches[found->second];
    open_batches_.push_back(&batch);
    outcome.tables.push_back({shapes[table], found->second, batch.rows()});
  }
}

void JobDecoder::close_tables(Outcome& outcome) {
  for (TableRows& rows : outcome.tables) {
    const Batch& batch = part_.batches[rows.batch];
    rows.count = batch.rows() - rows.first;
    part_values_ += rows.count * batch.column_count();
    if (rows.count == 0) continue;
    for (const Cell cell : batch.column(kTimeColumn).subspan(rows.first))
      if (!cell.is_null()) outcome.times.add(cell.whole());
  }
}

void JobDecoder::hand_over(const PartSink& sink) {
  batch_of_table_.clear();
  part_values_ = 0;
  sink(std::exchange(part_, {}));
}

// The writer gets copies, because the tabulator's tables grow while it works.
const std::vector<SharedShape>& JobDecoder::shapes_of(std::size_t family) {
  const std::vector<Table>& tables = tabulator_.families()[family].tables;
  shapes_.resize(tabulator_.families().size());
  std::vector<SharedShape>& shapes = shapes_[family];
  shapes.resize(tables.size());
  for (std::size_t i = 0; i < tables.size(); ++i) {
    const Table& table = tables[i];
    if (shapes[i] && shapes[i]->table.columns().size() == table.columns().size() &&
        shapes[i]->table.own_place == table.own_place)
      continue;
    shapes[i] = std::make_shared<TableShape>(TableShape{table, table.parent ? tables[*table.parent].name : ""});
  }
  return shapes;
}

}  // namespace metcodes::sql
