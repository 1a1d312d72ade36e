// The files that have been read to their end, in metcodes_files, so that --changed-only need not open them again.
#pragma once

#include <unordered_map>

#include "sql/archive/store.h"

namespace metcodes::sql {

struct FileState {
  std::string path;   ///< absolute
  std::string stamp;  ///< changes whenever the file does
};

/// It is bookkeeping; see Store.
void record_files(Store& store, std::span<const FileState> files);

/// Forgets this machine's files that are gone, in a transaction of its own.
void forget_gone_files(Store& store);

/// The list as it was when this was made.
class FileList {
 public:
  explicit FileList(Store& store);

  /// Whether it was read in this state, on any machine.
  bool has(const FileState& file);

  /// Forgets this machine's files under these folders that `has` was not asked about, in a transaction of its own.
  void forget_others(std::span<const std::string> folders);

 private:
  struct Entry {
    std::string stamp;
    std::int64_t fid = 0;
    bool is_spare = false;
  };

  Store& store_;
  std::unordered_multimap<std::string, Entry> entries_;
};

}  // namespace metcodes::sql
