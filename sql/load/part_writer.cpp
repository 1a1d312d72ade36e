#include "sql/load/part_writer.h"

#include <algorithm>
#include <utility>

#include "codec/error.h"
#include "codec/observations/schema/standard_layers.h"
#include "sql/archive/layer_choice.h"
#include "sql/archive/originals.h"
#include "sql/archive/rejections.h"
#include "sql/load/input/input_file.h"

namespace metcodes::sql {
namespace {

std::string place_of(const Arrival& arrival) {
  return concat(arrival.source == kStandardInput ? "standard input" : arrival.source, ": ", where(arrival.frame), ": ");
}

bool has_values(const Batch& batch, std::size_t column, const TableRows& rows) {
  if (rows.count == 0 || !batch.has(column)) return false;
  const auto cells = batch.column(column).subspan(rows.first, rows.count);
  return !std::all_of(cells.begin(), cells.end(), [](Cell cell) { return cell.is_null(); });
}

// A number takes 8 bytes at most with its padding. A text of over 24 is moved out of the row, and leaves less.
bool has_wider_row(const Batch& batch, const TableRows& rows, bool is_whole, std::size_t limit) {
  constexpr std::size_t kNumber = 8, kText = 32;
  const std::vector<Column>& columns = rows.shape->table.columns();
  if (columns.size() * kText <= limit) return false;
  for (std::size_t row = rows.first; row < rows.first + rows.count; ++row) {
    std::size_t bytes = 0;
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (!is_whole || (batch.has(i) && !batch.column(i)[row].is_null()))
        bytes += columns[i].type == ColumnType::text ? kText : kNumber;
    }
    if (bytes > limit) return true;
  }
  return false;
}

}  // namespace

PartWriter::PartWriter(Store& store, const WriteSettings& settings)
    : store_(store),
      settings_(settings),
      limits_(store.limits()),
      messages_(store),
      observations_(store, [this](const std::string& text) { report_.warnings.push_back(text); }),
      grib_(store),
      old_rows_(store),
      prune_limits_(store) {}

PartReport PartWriter::write(const Part& part) {
  decide(part);
  remove_old_rows();
  write_messages(part);
  write_rows(part);
  if (part.outcomes.back().ends) old_rows_.restore_users_values();
  keep_books(part);
  observations_.forget_old_shapes();
  return std::exchange(report_, {});
}

void PartWriter::decide(const Part& part) {
  std::vector<std::int64_t> ids;
  for (const Outcome& outcome : part.outcomes) {
    const Task& task = *outcome.task;
    if (outcome.starts) ids.push_back(task.purpose == Purpose::load ? task.arrival.hash.id() : task.stored_id);
  }
  messages_.look_up(ids);
  // A message that the last part left open is this one's first.
  decisions_.erase(decisions_.begin(), decisions_.end() - (part.outcomes.front().starts ? 0 : 1));
  for (const Outcome& outcome : part.outcomes) {
    const Task& task = *outcome.task;
    if (outcome.starts)
      decisions_.push_back(task.purpose == Purpose::load ? decide_new(outcome, part) : decide_stored(outcome, part));
    Decision& decision = decisions_.back();
    if (decision.writes_rows()) {
      decision.sum.add(outcome.sum);
      if (decision.verdict == Verdict::add)
        messages_.reserve(decision.id, {hash_text(task.arrival.hash), {}, decision.has_original});
    }
    decision.stops = settings_.strict && decision.verdict == Verdict::reject && outcome.starts &&
                     !(settings_.only_new_rejections && is_rejected(store_, task.arrival.hash));
    if (decision.stops) break;
  }
}

PartWriter::Decision PartWriter::decide_new(const Outcome& outcome, const Part& part) {
  const Arrival& arrival = outcome.task->arrival;
  const std::int64_t id = messages_.place(arrival.hash);
  if (const MessageStore::Known* known = messages_.known(id)) return {Verdict::duplicate, id, known->has_original};
  if (outcome.problem.empty() && is_too_old(outcome)) return {Verdict::too_old, id, true};
  std::string problem = outcome.problem.empty() ? make_room(outcome, part) : outcome.problem;
  if (!problem.empty()) return {.verdict = Verdict::reject, .problem = std::move(problem)};

  // Without its original, nothing would be left of a message that has no rows in the chosen layers.
  const bool has_rows = outcome.sum.rows != 0 || !outcome.fields.empty();
  const bool wants_original = settings_.keep_originals || !has_rows;
  const bool fits = arrival.frame.bytes.size() <= limits_.original_bytes;
  if (wants_original && !fits)
    report_.warnings.push_back(
        concat(place_of(arrival), "it is too long for ", limits_.name, ", so its original is not kept"));
  return {Verdict::add, id, wants_original && fits};
}

PartWriter::Decision PartWriter::decide_stored(const Outcome& outcome, const Part& part) {
  store_.need_alone();
  const Task& task = *outcome.task;
  const MessageStore::Known* known = messages_.known(task.stored_id);
  // Another process may have pruned or rebuilt it since it was read.
  if (known == nullptr ? task.purpose != Purpose::mend : task.purpose == Purpose::fill_standard && known->has_checksum)
    return {};
  std::string problem = outcome.problem.empty() ? make_room(outcome, part) : outcome.problem;
  if (problem.empty() && known != nullptr && task.purpose == Purpose::mend) problem = rows_at_stake(outcome, *known);
  if (!problem.empty()) return {.verdict = Verdict::keep_rows, .problem = std::move(problem)};
  replaced_[{task.purpose, task.purpose == Purpose::rebuild ? known->table : ""}].push_back(task.stored_id);
  if (known == nullptr)
    return {Verdict::add, task.stored_id, task.arrival.frame.bytes.size() <= limits_.original_bytes};
  return {Verdict::replace, task.stored_id, known->has_original};
}

// A repair decodes for today's layers, and the message may have been loaded for others.
std::string PartWriter::rows_at_stake(const Outcome& outcome, const MessageStore::Known& known) {
  const LayerChoice layers(remembered_layers(store_));
  constexpr const char* kAdvice = "; repair it after a load with the --layers that it had";
  for (const std::string& table : TableList(store_).tables_of({&known.table, 1})) {
    const auto is_it = [&](const TableRows& rows) { return rows.shape->table.name == table; };
    const bool is_chosen = is_standard_table(table) ? layers.has_standard(table)
                                                    : table == kGribTable || known.table != outcome.table ||
                                                          std::ranges::any_of(outcome.tables, is_it);
    if (!is_chosen && store_.has(table) &&
        store_.finds("SELECT 1 FROM " + quote(table) + " WHERE message_id = $1", outcome.task->stored_id))
      return concat("it has rows in ", table, ", which the archive's layers now leave out", kAdvice);
  }
  if (known.has_original || outcome.sum.rows != 0 || !outcome.fields.empty()) return {};
  return concat("it has no original, and the archive's layers now give it no rows", kAdvice);
}

bool PartWriter::is_too_old(const Outcome& outcome) const {
  if (prune_limits_.empty()) return false;
  const Time last = outcome.times.last != kNoTime ? outcome.times.last : outcome.header.time;
  for (std::size_t layer = 0; layer < standard::layers().size(); ++layer)
    if (outcome.other_standard[layer] && prune_limits_.excludes(standard::layers()[layer].table.name, last))
      return true;
  return prune_limits_.excludes(outcome.table, last) || std::ranges::any_of(outcome.tables, [&](const TableRows& rows) {
           return rows.is_standard && rows.count != 0 && prune_limits_.excludes(rows.shape->table.name, last);
         });
}

std::string PartWriter::make_room(const Outcome& outcome, const Part& part) {
  for (const TableRows& rows : outcome.tables) {
    if (rows.is_standard && rows.count == 0) continue;
    const Batch& batch = part.batches[rows.batch].rows;
    const auto too_wide = [&](const std::string& what) {
      return concat("table ", rows.shape->table.name, " would have ", what, ", which is ", limits_.name,
                    "'s limit; leave the table out with --layers, or load the message into another archive");
    };
    if (limits_.row_bytes != 0 && has_wider_row(batch, rows, outcome.ends, limits_.row_bytes))
      return too_wide("a row of more than 8 kB");
    for (const std::size_t column : observations_.admit(rows.shape))
      if (!outcome.ends || has_values(batch, column, rows))
        return too_wide(concat("more than ", limits_.columns, " columns"));
  }
  return {};
}

void PartWriter::remove_old_rows() {
  if (replaced_.empty()) return;
  const TableList list(store_);
  for (const auto& [kind, ids] : std::exchange(replaced_, {})) {
    const auto& [purpose, root] = kind;
    std::vector<std::string> tables;
    if (purpose == Purpose::mend)
      for (const TableEntry& entry : list.all()) tables.push_back(entry.name);
    else
      tables = list.tables_of({&root, 1});
    old_rows_.remove(ids, tables);
  }
}

void PartWriter::write_messages(const Part& part) {
  std::vector<MessageRecord> added;
  for (std::size_t i = 0; i < decisions_.size(); ++i) {
    const Outcome& outcome = part.outcomes[i];
    const Task& task = *outcome.task;
    Decision& decision = decisions_[i];
    if (!outcome.ends || !decision.writes_rows()) continue;
    if (!outcome.fields.empty()) {
      decision.sum = grib_.add(decision.id, task.arrival, decision.has_original, task.raster_file, outcome.fields);
      report_.tally.rows[kGribTable] += outcome.fields.size();
    }
    MessageRecord record{decision.id,   &task.arrival, &outcome.header,      outcome.table,
                         outcome.times, decision.sum,  decision.has_original};
    if (record.times.first == kNoTime) record.times.add(outcome.header.time);
    if (decision.verdict == Verdict::add)
      added.push_back(record);
    else if (task.purpose == Purpose::fill_standard)
      messages_.widen_times(decision.id, outcome.times);
    else
      messages_.renew(record);
  }
  messages_.add(added);
  grib_.flush();
}

void PartWriter::write_rows(const Part& part) {
  struct Accepted {
    const SharedShape* shape = nullptr;  // the widest
    std::vector<RowRange> ranges;
    std::size_t rows = 0;
  };
  std::vector<Accepted> accepted(part.batches.size());
  for (std::size_t i = 0; i < decisions_.size(); ++i) {
    for (const TableRows& rows : part.outcomes[i].tables) {
      if (rows.count == 0 || !decisions_[i].writes_rows()) continue;
      Accepted& table = accepted[rows.batch];
      table.shape = &rows.shape;
      table.ranges.push_back({rows.first, rows.count, decisions_[i].id});
      table.rows += rows.count;
    }
  }
  for (std::size_t batch = 0; batch < accepted.size(); ++batch) {
    const auto& [shape, ranges, rows] = accepted[batch];
    if (ranges.empty()) continue;
    observations_.insert(*shape, part.batches[batch].rows, part.batches[batch].has_values, ranges);
    report_.tally.rows[(*shape)->table.name] += rows;
  }
}

void PartWriter::keep_books(const Part& part) {
  store_.start_bookkeeping();
  Tally& tally = report_.tally;
  std::vector<MessageHash> readable;
  for (std::size_t i = 0; i < decisions_.size(); ++i) {
    const Outcome& outcome = part.outcomes[i];
    const Task& task = *outcome.task;
    const Decision& decision = decisions_[i];
    if (!outcome.ends && decision.verdict != Verdict::reject) continue;
    if (outcome.ends) {
      ++report_.tasks;
      report_.last_fid = task.stored_fid;
    }
    if (decision.verdict == Verdict::reject && !outcome.starts) continue;
    if (task.carries_tables && task.purpose == Purpose::load)
      record_carried_tables(store_, task.arrival, task.tables_before);
    if (task.was_damaged) forgive_start(store_, task.arrival);
    if (!outcome.fields.empty())
      grib_.note_file(decision.id, task.arrival, decision.has_original, task.raster_file, outcome.fields);
    if (decision.writes_rows() && !outcome.doubt.empty())
      report_.warnings.push_back(place_of(task.arrival) + outcome.doubt);
    switch (decision.verdict) {
      case Verdict::add:
      case Verdict::too_old:
        ++(decision.verdict == Verdict::add ? tally.loaded : tally.pruned);
        readable.push_back(task.arrival.hash);
        break;
      case Verdict::replace:
        ++tally.rebuilt;
        break;
      case Verdict::duplicate:
        ++tally.duplicates;
        break;
      case Verdict::reject:
        if (!reject(store_, task.arrival, decision.problem) && settings_.only_new_rejections && !decision.stops) break;
        ++tally.rejected;
        report_.rejections.push_back(place_of(task.arrival) + decision.problem);
        break;
      case Verdict::keep_rows:
        ++tally.failed;
        report_.rejections.push_back(
            concat("message ", task.stored_id, " keeps its rows as they are: ", decision.problem));
        break;
      case Verdict::pass:
        break;
    }
  }
  forgive(store_, readable);
}

}  // namespace metcodes::sql
