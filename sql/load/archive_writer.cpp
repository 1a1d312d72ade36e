#include "sql/load/archive_writer.h"

#include <utility>

#include "codec/error.h"
#include "sql/archive/layer_choice.h"
#include "sql/archive/settings.h"

namespace metcodes::sql {

ArchiveWriter::ArchiveWriter(Store& store, WriteSettings settings, std::string layers)
    : store_(store),
      settings_(std::move(settings)),
      layers_(std::move(layers)),
      stations_(get_setting(store, kStationsSetting).value_or("")) {}

void ArchiveWriter::begin(Turn turn) {
  const std::uint64_t version = store_.begin(turn);
  is_begun_ = true;
  if (std::exchange(version_, version) == version && parts_) return;
  if (remembered_layers(store_) != layers_ || get_setting(store_, kStationsSetting).value_or("") != stations_)
    throw ArchiveError("another command has changed its --layers or --stations; run this one again");
  parts_ = std::make_unique<PartWriter>(store_, settings_);
}

// Only a transaction that holds nothing but this part can be done again. So one that will hold more starts alone.
PartReport ArchiveWriter::write_until_it_holds(const Part& part) {
  constexpr int kMostAttempts = 5;
  if (is_begun_) return parts_->write(part);
  const bool only_adds = part.outcomes.back().ends && part.outcomes.front().task->purpose == Purpose::load;
  for (int attempt = 1;; ++attempt) {
    try {
      begin(attempt == 1 && only_adds ? Turn::shared : Turn::alone);
      return parts_->write(part);
    } catch (const Conflict&) {
      if (attempt == kMostAttempts) throw;
      store_.roll_back();
      parts_.reset();
    }
  }
}

void ArchiveWriter::write(const Part& part) {
  if (part.outcomes.empty()) return;
  const PartReport report = write_until_it_holds(part);
  is_in_message_ = !part.outcomes.back().ends;
  tally_.add(report.tally);
  tasks_done_ += report.tasks;
  last_fid_ = std::max(last_fid_, report.last_fid);
  for (const std::string& warning : report.warnings) settings_.on_warning(warning);
  if (settings_.strict && report.tally.rejected != 0) {
    commit();
    fail(report.rejections.front());
  }
  for (const std::string& rejection : report.rejections) settings_.on_rejected(rejection);
  commit_if_due();
}

void ArchiveWriter::commit_if_due() {
  constexpr std::size_t kManyFiles = 5000;
  if (is_in_message_) return;
  if (is_begun_ ? store_.is_commit_due() : files_.size() >= kManyFiles && files_[kManyFiles - 1].second <= tasks_done_)
    commit();
}

void ArchiveWriter::commit() {
  std::vector<FileState> files;
  for (; !files_.empty() && files_.front().second <= tasks_done_; files_.pop_front())
    files.push_back(std::move(files_.front().first));
  if (!is_begun_ && !files.empty()) begin(Turn::shared);
  if (std::exchange(is_begun_, false)) {
    store_.start_bookkeeping();
    record_files(store_, files);
    if (checkpoint_) checkpoint_(last_fid_, tally_);
    store_.commit();
  }
  committed_ = tally_;
}

}  // namespace metcodes::sql
