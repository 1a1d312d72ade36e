#include "sql/load/input_list.h"

#include <algorithm>
#include <filesystem>

#include "sql/load/input_file.h"

namespace metcodes::sql {
namespace {

namespace fs = std::filesystem;

// Merely opening and closing one of the archive's files would drop SQLite's locks on it.
bool belongs_to(const fs::path& archive, const std::string& path) {
  std::error_code ignored;
  for (const std::string_view suffix : {"", "-wal", "-shm", "-journal"})
    if (path.ends_with(suffix) && fs::equivalent(path.substr(0, path.size() - suffix.size()), archive, ignored))
      return true;
  return false;
}

std::uint64_t size_of(const fs::path& path) {
  std::error_code error;
  const std::uint64_t size = fs::file_size(path, error);
  return error ? 0 : size;
}

void add_folder(const fs::path& folder, const fs::path& archive, std::vector<Input>& inputs) {
  std::error_code error;
  std::vector<fs::directory_entry> entries;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator(); entry.increment(error))
    if (!entry->path().filename().string().starts_with('.')) entries.push_back(*entry);
  if (error) inputs.push_back({.path = folder.string(), .error = error.message()});
  std::sort(entries.begin(), entries.end());
  for (const fs::directory_entry& entry : entries) {
    if (entry.is_directory(error) && !entry.is_symlink(error))
      add_folder(entry.path(), archive, inputs);
    else if (entry.is_regular_file(error) && !belongs_to(archive, entry.path().string()))
      inputs.push_back({entry.path().string(), size_of(entry.path()), true});
  }
}

}  // namespace

std::vector<Input> list_inputs(const std::vector<std::string>& arguments, const std::string& archive) {
  std::vector<Input> inputs;
  for (const std::string& argument : arguments) {
    std::error_code error;
    if (argument == kStandardInput)
      inputs.push_back({argument});
    else if (fs::is_directory(argument, error))
      add_folder(argument, archive, inputs);
    else if (error)
      inputs.push_back({.path = argument, .error = error.message()});
    else if (!belongs_to(archive, argument))  // a shell's * may name it
      inputs.push_back({argument, size_of(argument)});
  }
  return inputs;
}

}  // namespace metcodes::sql
