// Remembers the surveys of the last few local files, for programs that open a file once for each of its layers.
#pragma once

#include <optional>

#include "codec/io/message_hash.h"
#include "codec/observations/layouts/contents.h"

namespace metcodes::driver {

/// What the file system says of a file. It changes whenever the file does, except soon after the last change: a clock
/// that ticks slowly can give two changes the same time.
struct FileStamp {
  /// Empty unless it is a regular file of the local file system.
  static std::optional<FileStamp> of(const std::string& path);

  std::string text;
  bool is_recent = false;  ///< so a change might yet leave `text` as it is
};

struct Surveyed {
  Contents contents;
  std::vector<std::string> warnings;
};

/// The place of one file's survey in the memory of the process, which threads share.
class SurveyMemory {
 public:
  /// `stamp` is from before `bytes` were opened. `settings` stands for all else that the survey depends on. Without
  /// either, nothing is remembered.
  SurveyMemory(std::string path, ByteSource& bytes, std::optional<FileStamp> stamp,
               const std::optional<std::string>& settings);

  /// Null if there is none for the file as it is now.
  std::shared_ptr<const Surveyed> recall();

  /// To be called before a survey starts, and when it is complete.
  void prepare();
  void keep(std::shared_ptr<const Surveyed> surveyed);

 private:
  bool is_unchanged();

  std::string path_, key_;
  ByteSource& bytes_;
  std::optional<FileStamp> stamp_;
  std::optional<MessageHash> content_;  // of a file whose stamp was recent
};

}  // namespace metcodes::driver
