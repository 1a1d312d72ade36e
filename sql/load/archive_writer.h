#pragma once

#include "sql/archive/file_list.h"
#include "sql/load/part_writer.h"

namespace metcodes::sql {

/// Writes parts in transactions of whole messages. After it has thrown, it must not be used again.
class ArchiveWriter {
 public:
  /// Called before each commit, with Task::stored_fid of the last task done and with what will then be committed.
  using Checkpoint = std::function<void(std::int64_t, const Tally&)>;

  /// `layers` are those that the parts are made for.
  ArchiveWriter(Store& store, WriteSettings settings, std::string layers);

  void write(const Part& part);
  void count_duplicate() { ++tally_.duplicates; }

  /// Records a file as read, in the transaction that ends the first `tasks` tasks or in a later one.
  void add_file(FileState file, std::uint64_t tasks) { files_.emplace_back(std::move(file), tasks); }

  void set_checkpoint(Checkpoint checkpoint) { checkpoint_ = std::move(checkpoint); }

  /// Commits if the transaction has run long enough, so that other loaders get their turn and a crash loses little.
  void commit_if_due();
  void commit();

  const Tally& tally() const { return tally_; }
  const Tally& committed() const { return committed_; }

 private:
  void begin(Turn turn);
  PartReport write_until_it_holds(const Part& part);

  Store& store_;
  WriteSettings settings_;
  std::string layers_, stations_;
  std::unique_ptr<PartWriter> parts_;
  std::uint64_t version_ = 0;  // of the archive, as `parts_` knows it
  bool is_begun_ = false, is_in_message_ = false;
  std::deque<std::pair<FileState, std::uint64_t>> files_;
  std::uint64_t tasks_done_ = 0;
  std::int64_t last_fid_ = 0;
  Checkpoint checkpoint_;
  Tally tally_, committed_;
};

}  // namespace metcodes::sql
