#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <string>
#include <vector>

#include "sql/archive/file_list.h"

namespace metcodes::sql {

struct Input {
  std::string path;        ///< as the user would write it, or "-"
  std::uint64_t size = 0;  ///< 0 if unknown
  bool in_folder = false;  ///< it was not named, so it need not hold messages
  std::string error;       ///< why it can't be read
  FileState state;         ///< with no stamp unless it is a regular file whose next change will show
  Time changed = kNoTime;
  Time modified = kNoTime;        ///< its content's time, which a copy may keep
  bool is_being_written = false;  ///< it seems so to a Watcher
};

/// Finds the files that arguments name.
class InputLister {
 public:
  /// `archive` is the path of a file that must never be opened as an input, nor its log; it need not exist.
  explicit InputLister(std::string archive) : archive_(std::move(archive)) {}

  /// A folder gives its regular files at any depth, by name, except hidden ones. Links to folders are not followed.
  void add_argument(const std::string& argument);

  /// Adds what is at this place in a folder, by the same rules.
  void add_entry(const std::string& path);

  std::vector<Input> inputs;
  std::vector<std::string> folders;                       ///< those named, as FileState::path starts
  std::function<void(const std::string&)> before_folder;  ///< if set, called before each folder is read

 private:
  void add_folder(const std::string& path, const std::string& absolute);
  void add_entry(const std::string& path, const std::string& absolute);
  void add_file(const std::string& path, const std::string& absolute, const struct stat& status, bool in_folder);
  bool is_archive(const std::string& path, const struct stat& status);

  std::string archive_;
  std::optional<std::pair<dev_t, ino_t>> archive_id_;
};

}  // namespace metcodes::sql
