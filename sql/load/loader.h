#pragma once

#include "sql/load/archive_writer.h"
#include "sql/load/input_reader.h"
#include "sql/load/pipeline.h"
#include "sql/load/table_trail.h"

namespace metcodes::sql {

struct LoadSettings {
  DecodeSettings decode;
  WriteSettings write;
  unsigned threads = 1;
  /// Called often, with the bytes of input that have been read. May be empty.
  std::function<void(std::uint64_t, const Tally&)> on_progress;
};

/// Brings messages into an archive. After it has thrown anything but InputError, it must not be used again.
class Loader {
 public:
  Loader(Database& database, const LoadSettings& settings);

  /// Queues a file's messages, or throws NoMessages. Throws InputError if it can't be read to its end; the messages
  /// before that place are queued all the same.
  void load(const Input& input);

  /// Queues the rejected messages.
  void retry();

  /// Writes and commits all that is queued.
  void finish();

  const Tally& committed() const { return writer_.committed(); }
  std::uint64_t bytes_read() const { return bytes_read_; }

 private:
  void queue(Task task);
  void submit();
  void tick();

  std::function<void(std::uint64_t, const Tally&)> on_progress_;
  InputReader::Settings reading_;
  MessageStore messages_;
  TableTrail trail_;
  ArchiveWriter writer_;
  Pipeline pipeline_;
  Job job_;
  std::size_t job_bytes_ = 0;
  std::uint64_t bytes_read_ = 0;
};

}  // namespace metcodes::sql
