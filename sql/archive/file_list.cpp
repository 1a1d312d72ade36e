#include "sql/archive/file_list.h"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <map>

namespace metcodes::sql {
namespace {

// A file is used on one machine, whose name may change with each container.
std::string host_of(Store& store) {
  std::array<char, 256> name{};
  return store.is_file() || gethostname(name.data(), name.size() - 1) != 0 ? "" : name.data();
}

void forget_files(Store& store, std::span<const std::int64_t> fids) {
  if (fids.empty()) return;
  store.begin(Turn::shared);
  store.start_bookkeeping();
  store.run("DELETE FROM metcodes_files WHERE fid IN " + number_list(fids));
  store.commit();
}

}  // namespace

void record_files(Store& store, std::span<const FileState> files) {
  if (files.empty()) return;
  std::map<std::string, std::string_view> latest;
  for (const FileState& file : files) latest[file.path] = file.stamp;
  const std::string host = host_of(store);
  std::vector<std::string> paths;
  ValueRows rows;
  for (const auto& [path, stamp] : latest) {
    paths.push_back(path);
    rows.add({path, host, stamp});
  }
  store.run("DELETE FROM metcodes_files WHERE host = " + literal(host) + " AND path IN " + text_list(paths));
  store.add_to_list("metcodes_files", std::array<std::string, 3>{"path", "host", "stamp"}, rows);
}

void forget_gone_files(Store& store) {
  std::vector<std::int64_t> gone;
  const auto take = [&](const Row& row) {
    if (std::error_code error; !std::filesystem::exists(row.text(1), error) && !error) gone.push_back(row.integer(0));
  };
  store.each("SELECT fid, path FROM metcodes_files WHERE host = $1", take, host_of(store));
  forget_files(store, gone);
}

FileList::FileList(Store& store) : store_(store) {
  const std::string host = host_of(store);
  store.each("SELECT path, stamp, fid, host FROM metcodes_files", [&](const Row& row) {
    entries_.emplace(row.text(0), Entry{row.text(1), row.integer(2), as_text(row.blob(3)) == host});
  });
}

bool FileList::has(const FileState& file) {
  bool found = false;
  for (auto [entry, end] = entries_.equal_range(file.path); entry != end; ++entry) {
    entry->second.is_spare = false;
    found |= entry->second.stamp == file.stamp;
  }
  return found;
}

void FileList::forget_others(std::span<const std::string> folders) {
  std::vector<std::int64_t> spare;
  for (const auto& entry : entries_) {
    const auto holds_it = [&](const std::string& folder) { return entry.first.starts_with(folder + '/'); };
    if (entry.second.is_spare && std::ranges::any_of(folders, holds_it)) spare.push_back(entry.second.fid);
  }
  forget_files(store_, spare);
}

}  // namespace metcodes::sql
