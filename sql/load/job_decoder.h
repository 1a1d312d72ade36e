#pragma once

#include <map>

#include "codec/observations/rows/report_tabulator.h"
#include "codec/observations/rows/standard_tabulator.h"
#include "codec/observations/rows/station_placer.h"
#include "codec/observations/rows/tabulator.h"
#include "sql/archive/layer_choice.h"
#include "sql/load/job.h"

namespace metcodes::sql {

struct DecodeSettings {
  std::shared_ptr<const tables::UserTables> user_tables;  ///< may be null
  Limits limits;
  LayerChoice layers;
  std::shared_ptr<const tables::StationList> stations;  ///< may be null
};

/// Runs `work` on a message, and returns why the message can't be read, or nothing.
std::string problem_in(const std::function<void()>& work);

/// Turns messages into rows. One thread uses it at a time.
class JobDecoder {
 public:
  explicit JobDecoder(const DecodeSettings& settings);

  /// The parts point into `job`.
  void decode(const Job& job, const PartSink& sink);

 private:
  struct FamilyShapes {
    std::vector<SharedShape> shapes;  // by table
    std::vector<bool> chosen;
  };
  struct Piece {
    std::uint32_t first, count;
    RowWindow window;
    std::size_t values;
    bool repeats_subset;
  };

  void tabulate(Outcome outcome, std::size_t family, const PartSink& sink);
  void tabulate_report(Outcome outcome, const PartSink& sink);
  void cut_message();
  TimeSpan find_times(std::size_t family);
  void open_tables(Outcome& outcome, std::size_t family);
  Batch* open_table(Outcome& outcome, const SharedShape& shape, bool is_standard);
  void close_tables(Outcome& outcome);
  void hand_over(const PartSink& sink);
  const FamilyShapes& shapes_of(std::size_t family);

  MessageDecoder decoder_;
  Limits limits_;
  LayerChoice layers_;
  Tabulator tabulator_;
  standard::Tabulator standard_tabulator_;
  std::shared_ptr<const tables::StationList> stations_;
  std::optional<StationPlacer> placer_;  // if there are stations
  aviation::ReportTabulator report_tabulator_;
  aviation::Report report_;
  std::vector<SharedShape> report_shapes_;  // by table, once a report has come; null unless it is chosen
  Message message_;
  std::vector<Piece> pieces_;
  std::vector<FamilyShapes> families_;
  std::vector<SharedShape> standard_shapes_;  // by layer; null unless it is chosen
  Part part_;
  std::size_t part_values_ = 0;
  std::unordered_map<std::string_view, std::size_t> batch_of_table_;
  std::vector<SharedShape> named_in_part_;  // they own the keys of that
  std::vector<Batch*> open_batches_, open_standard_batches_;
  std::deque<Batch> time_batches_;
};

}  // namespace metcodes::sql
