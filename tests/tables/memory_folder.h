#pragma once

#include <map>
#include <string>

#include "tables/user_tables.h"

namespace metcodes::tables {

/// Files by path. A folder is what their paths begin with.
inline FileAccess memory_files(const std::map<std::string, std::string>& files) {
  const auto list = [files](const std::string& folder) {
    std::vector<std::string> paths;
    for (const auto& file : files) {
      if (file.first.starts_with(folder + "/")) paths.push_back(file.first);
    }
    return paths;
  };
  return {list, [files](const std::string& path) { return files.at(path); }};
}

}  // namespace metcodes::tables
