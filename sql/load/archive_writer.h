#pragma once

#include <chrono>
#include <map>

#include "sql/load/job.h"

namespace metcodes::sql {

/// What has become of messages.
struct Tally {
  std::uint64_t loaded = 0, duplicates = 0, rejected = 0;
  std::map<std::string, std::uint64_t> rows;  ///< by table

  std::uint64_t total_rows() const;
};

struct WriteSettings {
  bool keep_originals = true;
  bool strict = false;  ///< commit and throw DecodeError at the first message that is rejected
  Warn on_rejected;
  Warn on_warning;
};

/// Writes parts in transactions of whole messages. After it has thrown, it must not be used again.
class ArchiveWriter {
 public:
  ArchiveWriter(Database& database, WriteSettings settings);

  void write(const Part& part);
  void count_duplicate() { ++tally_.duplicates; }

  /// Commits if the transaction has run long enough, so that other loaders get their turn and a crash loses little.
  void commit_if_due();
  void commit();

  const Tally& tally() const { return tally_; }
  const Tally& committed() const { return committed_; }

 private:
  using Clock = std::chrono::steady_clock;

  struct Accepted {
    const SharedShape* shape = nullptr;  // the widest
    std::vector<RowRange> ranges;
  };
  struct Stores {
    Stores(Database& database, RowFeed& feed, const Warn& warn)
        : observations(database, feed, warn), grib(database, feed) {}

    ObservationStore observations;
    GribStore grib;
  };

  void begin();
  std::string start_message(const Outcome& outcome, const Part& part);
  std::string make_room(const Outcome& outcome, const Part& part);
  void end_message(const Outcome& outcome, std::int64_t id);
  void insert_rows(const Part& part, const std::vector<Accepted>& accepted);

  Database& database_;
  WriteSettings settings_;
  RowFeed feed_;
  MessageStore messages_;
  std::unique_ptr<Stores> stores_;
  std::optional<std::int64_t> data_version_;
  std::optional<std::int64_t> message_id_;  // of the message being written
  bool has_rejected_ = false, has_small_cache_ = true;
  std::optional<Clock::time_point> begun_;
  Clock::duration transaction_length_;
  Tally tally_, committed_;
};

}  // namespace metcodes::sql
