// Decides what becomes of each message of a part, and writes it, inside a transaction that has begun.
#pragma once

#include "sql/archive/message_store.h"
#include "sql/archive/upkeep/old_rows.h"
#include "sql/archive/upkeep/prune.h"
#include "sql/load/job.h"
#include "sql/load/tally.h"

namespace metcodes::sql {

struct WriteSettings {
  bool keep_originals = true;
  bool strict = false;               ///< commit and throw DecodeError at the first message that is rejected
  bool only_new_rejections = false;  ///< neither count nor report one that the archive has already
  Warn on_rejected;
  Warn on_warning;
};

/// What is to be told of a part, once it is certain that it won't be written again.
struct PartReport {
  Tally tally;
  std::vector<std::string> rejections, warnings;
  std::uint64_t tasks = 0;    ///< that are done
  std::int64_t last_fid = 0;  ///< Task::stored_fid of the last of them
};

/// What it remembers is good until another process changes the archive's tables, or a transaction is rolled back.
class PartWriter {
 public:
  PartWriter(Store& store, const WriteSettings& settings);
  PartWriter(const PartWriter&) = delete;
  PartWriter& operator=(const PartWriter&) = delete;

  PartReport write(const Part& part);

 private:
  enum class Verdict : std::uint8_t { add, replace, duplicate, reject, too_old, keep_rows, pass };

  struct Decision {
    Verdict verdict = Verdict::pass;
    std::int64_t id = 0;
    bool has_original = false;
    RowSum sum;
    std::string problem;
    bool stops = false;  // nothing after it is written

    bool writes_rows() const { return verdict == Verdict::add || verdict == Verdict::replace; }
  };

  void decide(const Part& part);
  Decision decide_new(const Outcome& outcome, const Part& part);
  Decision decide_stored(const Outcome& outcome, const Part& part);
  std::string rows_at_stake(const Outcome& outcome, const MessageStore::Known& known);
  bool is_too_old(const Outcome& outcome) const;
  std::string make_room(const Outcome& outcome, const Part& part);
  void remove_old_rows();
  void write_messages(const Part& part);
  void write_rows(const Part& part);
  void keep_books(const Part& part);

  Store& store_;
  const WriteSettings& settings_;
  StoreLimits limits_;
  MessageStore messages_;
  ObservationStore observations_;
  GribStore grib_;
  OldRows old_rows_;
  PruneLimits prune_limits_;
  std::vector<Decision> decisions_;  // by outcome, up to the first rejection if it is strict
  std::map<std::pair<Purpose, std::string>, std::vector<std::int64_t>> replaced_;  // by their first table
  PartReport report_;
};

}  // namespace metcodes::sql
