#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include "tables/user_tables.h"

namespace metcodes::tables {
namespace {

namespace fs = std::filesystem;

/// Follows links, since ecCodes links one version to another, but not back into a folder on the way down.
void collect(const fs::path& folder, std::set<fs::path> above, std::vector<std::string>& files) {
  if (!above.insert(fs::canonical(folder)).second) return;
  for (const auto& entry : fs::directory_iterator(folder, fs::directory_options::skip_permission_denied)) {
    if (entry.path().filename().string().starts_with('.')) continue;
    std::error_code broken_link;
    if (entry.is_directory(broken_link)) collect(entry.path(), above, files);
    if (entry.is_regular_file(broken_link)) files.push_back(entry.path().string());
  }
}

std::vector<std::string> list_files(const std::string& folder) {
  std::vector<std::string> files;
  try {
    if (!fs::is_directory(folder)) throw TableError(folder + ": there is no such folder of tables");
    collect(folder, {}, files);
  } catch (const fs::filesystem_error& error) {
    throw TableError(folder + ": " + error.code().message());
  }
  return files;
}

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw TableError(path + ": the file can't be opened");
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return std::move(bytes).str();
}

}  // namespace

FileAccess FileAccess::local() { return {list_files, read_file}; }

}  // namespace metcodes::tables
