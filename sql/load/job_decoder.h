#pragma once

#include <map>

#include "codec/observations/rows/tabulator.h"
#include "sql/load/job.h"

namespace metcodes::sql {

struct DecodeSettings {
  std::shared_ptr<const tables::UserTables> user_tables;  ///< may be null
  Limits limits;
};

/// Runs `work` on a message, and returns why the message can't be read, or nothing.
std::string problem_in(const std::function<void()>& work);

/// Turns messages into rows. One thread uses it at a time.
class JobDecoder {
 public:
  explicit JobDecoder(const DecodeSettings& settings)
      : decoder_(settings.user_tables, settings.limits), limits_(settings.limits) {}

  /// The parts point into `job`.
  void decode(const Job& job, const PartSink& sink);

 private:
  void tabulate(Outcome outcome, std::size_t family, const PartSink& sink);
  void open_tables(Outcome& outcome, std::size_t family);
  void close_tables(Outcome& outcome);
  void hand_over(const PartSink& sink);
  const std::vector<SharedShape>& shapes_of(std::size_t family);

  MessageDecoder decoder_;
  Limits limits_;
  Tabulator tabulator_;
  Message message_;
  std::vector<std::vector<SharedShape>> shapes_;  // by family and table
  Part part_;
  std::size_t part_values_ = 0;
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> batch_of_table_;
  std::vector<Batch*> open_batches_;
};

}  // namespace metcodes::sql
