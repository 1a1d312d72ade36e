#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "tables/definitions.h"

namespace metcodes::tables {

/// How tables are found and read, so that the plugin can use GDAL's virtual files.
struct FileAccess {
  /// The paths of all files in and below a folder. Throws TableError if it is no folder.
  std::function<std::vector<std::string>(const std::string& folder)> list;
  std::function<std::string(const std::string& path)> read;

  static FileAccess local();
};

/// Splits the value of METCODES_TABLES at its colons or semicolons.
std::vector<std::string> split_folder_list(std::string_view list);

/// The tables in the user's folders, in any of the layouts in readers/. Threads may share it.
class UserTables {
 public:
  /// Earlier folders win. Throws TableError for a folder with no tables or for a table that can't be read;
  /// a table whose path names a version or a centre is read only when a message asks for it.
  explicit UserTables(const std::vector<std::string>& folders, FileAccess access = FileAccess::local());
  ~UserTables();

  struct Layer {
    std::shared_ptr<const Definitions> definitions;
    bool names_its_version = false;  ///< so it is meant for exactly this message
    bool local_only = false;         ///< only its local descriptors apply
    bool fills_gaps = false;         ///< it yields to the built-in tables
  };

  /// The tables that apply to a message, strongest first.
  std::vector<Layer> layers_for(const TableId& id) const;

 private:
  struct Source;

  void add_folder(const std::string& folder);
  std::shared_ptr<const Definitions> load(Source& source) const;

  FileAccess access_;
  std::vector<std::unique_ptr<Source>> sources_;
  mutable std::mutex mutex_;
};

}  // namespace metcodes::tables
