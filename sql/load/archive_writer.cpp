#include "sql/load/archive_writer.h"

#include <algorithm>
#include <utility>

#include "codec/error.h"
#include "sql/load/input_file.h"

namespace metcodes::sql {
namespace {

using namespace std::chrono_literals;

// Transactions start short, so that the first rows show soon, and grow until committing is a small part of the work.
constexpr auto kFirstTransaction = 50ms;
constexpr auto kUsualTransaction = 2s;
constexpr auto kLongestTransaction = 20s;
constexpr int kWorkPerCommit = 8;
constexpr std::size_t kMostUnindexedRows = 250'000;

// Large messages only append, which is quickest with a small cache that is committed whenever it is full: SQLite
// rewrites the log's checksums if a page that has spilled changes again. But each message also lands at a random
// place in the indexes on message_id, so many messages need a cache that holds those.
constexpr std::uint64_t kManyMessages = 20'000;
constexpr int kSmallCacheKib = 16 << 10, kLargeCacheKib = 112 << 10;

std::string place_of(const Arrival& arrival) {
  return concat(arrival.source == kStandardInput ? "standard input" : arrival.source, ": ", where(arrival.frame), ": ");
}

bool has_values(const Batch& batch, std::size_t column, const TableRows& rows) {
  if (rows.count == 0 || !batch.has(column)) return false;
  const auto cells = batch.column(column).subspan(rows.first, rows.count);
  return !std::all_of(cells.begin(), cells.end(), [](Cell cell) { return cell.is_null(); });
}

}  // namespace

std::uint64_t Tally::total_rows() const {
  std::uint64_t total = 0;
  for (const auto& [table, count] : rows) total += count;
  return total;
}

ArchiveWriter::ArchiveWriter(Database& database, WriteSettings settings)
    : database_(database),
      settings_(std::move(settings)),
      feed_(database),
      messages_(database),
      transaction_length_(kFirstTransaction) {}

void ArchiveWriter::begin() {
  has_small_cache_ = tally_.loaded < kManyMessages;
  database_.execute(
      concat("PRAGMA cache_size = -", has_small_cache_ ? kSmallCacheKib : kLargeCacheKib, "; BEGIN IMMEDIATE"));
  begun_ = Clock::now();
  const auto version = database_.statement("PRAGMA data_version").find_integer();
  if (std::exchange(data_version_, version) != version) {  // another process may have changed the tables
    stores_ = std::make_unique<Stores>(database_, feed_, settings_.on_warning);
  }
  has_rejected_ = messages_.has_rejected();
}

void ArchiveWriter::write(const Part& part) {
  if (!begun_) begin();
  std::vector<Accepted> accepted(part.batches.size());
  for (const Outcome& outcome : part.outcomes) {
    if (const std::string problem = outcome.starts ? start_message(outcome, part) : ""; !problem.empty()) {
      const Arrival& arrival = outcome.task->arrival;
      messages_.reject(arrival, problem);
      has_rejected_ = true;
      ++tally_.rejected;
      if (settings_.strict) {
        insert_rows(part, accepted);
        commit();
        fail(place_of(arrival), problem);
      }
      settings_.on_rejected(place_of(arrival) + problem);
    }
    if (!message_id_) continue;
    const std::int64_t id = *message_id_;
    for (const TableRows& rows : outcome.tables) {
      if (rows.count == 0) continue;
      accepted[rows.batch].shape = &rows.shape;
      accepted[rows.batch].ranges.push_back({rows.first, rows.count, id});
    }
    if (outcome.ends) end_message(outcome, id);
  }
  insert_rows(part, accepted);
  commit_if_due();
}

// Sets message_id_ if the message is to be loaded, or returns why it is to be rejected.
std::string ArchiveWriter::start_message(const Outcome& outcome, const Part& part) {
  const Task& task = *outcome.task;
  if (task.carries_tables) messages_.add_tables(task.arrival, task.tables_before);
  if (task.was_damaged) messages_.forgive_start(task.arrival);
  const MessageStore::Place place = messages_.find(task.arrival.hash);
  if (place.loaded) {
    ++tally_.duplicates;
    if (!outcome.fields.empty()) stores_->grib.find_again(place.id, task.arrival, task.raster_file, outcome.fields);
    return {};
  }
  std::string problem = outcome.problem.empty() ? make_room(outcome, part) : outcome.problem;
  if (problem.empty()) message_id_ = place.id;
  return problem;
}

std::string ArchiveWriter::make_room(const Outcome& outcome, const Part& part) {
  for (const TableRows& rows : outcome.tables) {
    for (const std::size_t column : stores_->observations.admit(rows.shape)) {
      if (!outcome.ends || has_values(part.batches[rows.batch], column, rows))
        return concat("table ", rows.shape->table.name, " would have more than ", kMaxColumns + 2,
                      " columns, which is SQLite's limit; load the message into another archive");
    }
  }
  return {};
}

void ArchiveWriter::end_message(const Outcome& outcome, std::int64_t id) {
  const Arrival& arrival = outcome.task->arrival;
  if (!outcome.doubt.empty()) settings_.on_warning(place_of(arrival) + outcome.doubt);
  const bool fits = messages_.can_keep(arrival.frame.length);
  if (settings_.keep_originals && !fits)
    settings_.on_warning(place_of(arrival) + "it is too long for SQLite, so its original is not kept");
  const bool is_grib = outcome.tables.empty();
  messages_.add(id, arrival, outcome.header, is_grib ? kGribTable : outcome.tables.front().shape->table.name,
                outcome.times, settings_.keep_originals && fits);
  if (is_grib) {
    stores_->grib.add(id, arrival, outcome.task->raster_file, outcome.fields);
    tally_.rows[kGribTable] += outcome.fields.size();
  }
  if (has_rejected_) messages_.forgive(arrival.hash);
  ++tally_.loaded;
  message_id_.reset();
}

void ArchiveWriter::insert_rows(const Part& part, const std::vector<Accepted>& accepted) {
  for (std::size_t batch = 0; batch < accepted.size(); ++batch) {
    const auto& [shape, ranges] = accepted[batch];
    if (ranges.empty()) continue;
    stores_->observations.insert(*shape, part.batches[batch], ranges);
    std::uint64_t& count = tally_.rows[(*shape)->table.name];
    for (const RowRange& range : ranges) count += range.count;
  }
  // A single message may have millions of rows.
  if (stores_->observations.unindexed_rows() >= kMostUnindexedRows) stores_->observations.flush();
}

void ArchiveWriter::commit_if_due() {
  if (!begun_ || message_id_) return;
  if (Clock::now() - *begun_ >= transaction_length_ || (has_small_cache_ && database_.take_spills() != 0)) commit();
}

void ArchiveWriter::commit() {
  if (begun_) {
    stores_->observations.flush();
    stores_->grib.flush();
    const Clock::time_point start = Clock::now();
    database_.execute("COMMIT");
    begun_.reset();
    database_.take_spills();
    const Clock::duration wanted =
        std::clamp<Clock::duration>(kWorkPerCommit * (Clock::now() - start), kUsualTransaction, kLongestTransaction);
    transaction_length_ = std::min(3 * transaction_length_, wanted);
  }
  committed_ = tally_;
}

}  // namespace metcodes::sql
