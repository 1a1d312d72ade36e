#pragma once

#include "sql/archive/originals.h"
#include "sql/archive/rejections.h"
#include "sql/load/archive_writer.h"
#include "sql/load/input/input_reader.h"
#include "sql/load/pipeline.h"
#include "sql/load/table_trail.h"

namespace metcodes::sql {

struct LoadSettings {
  DecodeSettings decode;
  WriteSettings write;
  unsigned threads = 1;
  Time month = kNoTime;  ///< of METARs and TAFs, if the user names it
  /// Called between messages, with the bytes of input that have been read. May be empty. If it throws Interrupted,
  /// `finish` still commits what came before.
  std::function<void(std::uint64_t, const Tally&)> on_progress;
};

struct Interrupted {};

/// Brings messages into an archive. After it has thrown anything but InputError, it must not be used again.
class Loader {
 public:
  /// Says what is to be done with a message of an input, by completing its task; false to pass it over.
  using Choose = std::function<bool(Task&)>;

  Loader(Store& store, const LoadSettings& settings);

  /// Queues a file's messages, or throws NoMessages. Throws InputError if it can't be read to its end; the messages
  /// before that place are queued all the same. Unless the fault may pass, the file is recorded as read.
  void load(const Input& input);

  /// The same for the messages that `choose` wants, known or not, and with no record of the file.
  void load_chosen(const Input& input, const Choose& choose);

  /// Queues the rejected messages.
  void retry();

  /// Queues a message of the archive, to be decoded again.
  void redo(StoredMessage message, Purpose purpose);

  /// Writes and commits all that is queued.
  void commit();

  /// The same, and makes the indexes of new tables.
  void finish();

  void set_checkpoint(ArchiveWriter::Checkpoint checkpoint) { writer_.set_checkpoint(std::move(checkpoint)); }
  const Tally& committed() const { return writer_.committed(); }
  std::uint64_t bytes_read() const { return bytes_read_; }

 private:
  using OnFrame = std::function<void(InputReader&, const Source&, const Frame&)>;

  void read(const Input& input, const OnFrame& on_frame);
  bool is_known(const Frame& frame, MessageHash hash);
  void queue_stored(Task task);
  void queue(Task task);
  void submit();
  void tick();

  Store& store_;
  std::function<void(std::uint64_t, const Tally&)> on_progress_;
  InputReader::Settings reading_;
  MessageStore messages_;
  CutMessages cut_messages_;
  TableTrail trail_;
  ArchiveWriter writer_;
  Pipeline pipeline_;
  Job job_;
  std::size_t job_bytes_ = 0;
  std::uint64_t bytes_read_ = 0, queued_ = 0, new_in_a_row_ = 0;
};

}  // namespace metcodes::sql
