#include "sql/load/input/input_list.h"

#include <dirent.h>

#include <algorithm>
#include <filesystem>

#include "sql/archive/arrival.h"
#include "sql/load/input/input_file.h"
#include "tables/text.h"

namespace metcodes::sql {
namespace {

namespace fs = std::filesystem;

std::string system_error() { return std::generic_category().message(errno); }

std::string joined(const std::string& folder, std::string_view name) {
  return std::string(folder).append(folder.ends_with('/') ? "" : "/").append(name);
}

std::string resolved(const fs::path& folder) {
  std::error_code error;
  const fs::path path = fs::canonical(folder.empty() ? "." : folder, error);
  return error ? folder : path;
}

// A link keeps its own name, as it has in a folder's list.
std::string absolute_name(const fs::path& path) {
  return joined(resolved(path.parent_path()), path.filename().string());
}

Time time_of(const timespec& time) { return time.tv_sec * kSecond + time.tv_nsec / 1000; }

// No program can set the time of the last change of status, so copying with the old date and size shows too.
// Where times count whole seconds, a fresh file may change again unseen.
std::string stamp_of(const struct stat& status) {
  if (status.st_ctim.tv_nsec == 0 && now() - time_of(status.st_ctim) < 3 * kSecond) return {};
  return std::to_string(status.st_size) + ' ' + std::to_string(time_of(status.st_mtim)) + ' ' +
         std::to_string(time_of(status.st_ctim));
}

}  // namespace

// Merely opening and closing one of the archive's files would drop SQLite's locks on it.
bool InputLister::is_archive(const std::string& path, const struct stat& status) {
  if (!archive_id_) {
    struct stat own {};
    archive_id_ = stat(archive_.c_str(), &own) == 0 ? std::pair(own.st_dev, own.st_ino) : std::pair<dev_t, ino_t>();
  }
  const auto is_same = [&](const struct stat& other) { return std::pair(other.st_dev, other.st_ino) == archive_id_; };
  return is_same(status) ||
         std::ranges::any_of(std::array<std::string_view, 3>{"-wal", "-shm", "-journal"}, [&](auto suffix) {
           struct stat owner {};
           return path.ends_with(suffix) && stat(path.substr(0, path.size() - suffix.size()).c_str(), &owner) == 0 &&
                  is_same(owner);
         });
}

void InputLister::add_file(const std::string& path, const std::string& absolute, const struct stat& status,
                           bool in_folder) {
  if (is_archive(path, status)) return;  // a shell's * may name it
  Input& input = inputs.emplace_back(Input{.path = path, .in_folder = in_folder});
  if (!S_ISREG(status.st_mode)) return;
  input.size = status.st_size;
  input.state = {tables::as_utf8(absolute), stamp_of(status)};
  input.changed = time_of(status.st_ctim);
  input.modified = time_of(status.st_mtim);
}

void InputLister::add_argument(const std::string& argument) {
  struct stat status {};
  if (argument == kStandardInput) {
    inputs.push_back({argument});
  } else if (stat(argument.c_str(), &status) != 0) {
    inputs.push_back({.path = argument, .error = system_error()});
  } else if (S_ISDIR(status.st_mode)) {
    const std::string absolute = resolved(argument);
    folders.push_back(tables::as_utf8(absolute));
    add_folder(argument, absolute);
  } else {
    add_file(argument, absolute_name(argument), status, false);
  }
}

void InputLister::add_entry(const std::string& path) {
  if (!fs::path(path).filename().string().starts_with('.')) add_entry(path, absolute_name(path));
}

void InputLister::add_entry(const std::string& path, const std::string& absolute) {
  struct stat status {};
  if (lstat(path.c_str(), &status) != 0) {
    if (errno != ENOENT) inputs.push_back({.path = path, .error = system_error()});
  } else if (S_ISDIR(status.st_mode)) {
    add_folder(path, absolute);
  } else if (const struct stat link = status; S_ISLNK(link.st_mode) && stat(path.c_str(), &status) != 0) {
    inputs.emplace_back(Input{.path = path, .in_folder = true}).state = {tables::as_utf8(absolute), stamp_of(link)};
  } else if (S_ISREG(status.st_mode)) {
    add_file(path, absolute, status, true);
  }
}

void InputLister::add_folder(const std::string& path, const std::string& absolute) {
  if (before_folder) before_folder(path);
  std::vector<std::string> names;
  {
    const std::unique_ptr<DIR, int (*)(DIR*)> folder(opendir(path.c_str()), closedir);
    for (const dirent* entry = nullptr; folder && (errno = 0, entry = readdir(folder.get())) != nullptr;)
      if (entry->d_name[0] != '.') names.emplace_back(entry->d_name);
    if (errno != 0) inputs.push_back({.path = path, .error = system_error()});
  }
  std::ranges::sort(names);
  for (const std::string& name : names) add_entry(joined(path, name), joined(absolute, name));
}

}  // namespace metcodes::sql
