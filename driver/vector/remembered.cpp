#include "driver/vector/remembered.h"

#include <sys/stat.h>

#include <ctime>
#include <list>
#include <mutex>

#include "codec/error.h"

namespace metcodes::driver {
namespace {

constexpr std::size_t kMostSurveys = 16;
constexpr std::uint64_t kShareOfCache = 8;

struct Entry {
  std::string key;
  std::optional<MessageHash> content;  // to compare, while the stamp alone can't be trusted
  std::shared_ptr<const Surveyed> surveyed;
  std::uint64_t bytes = 0;
};

class Entries {
 public:
  std::optional<Entry> find(const std::string& key) {
    const std::lock_guard lock(mutex_);
    const auto found = std::ranges::find(entries_, key, &Entry::key);
    if (found == entries_.end()) return std::nullopt;
    entries_.splice(entries_.begin(), entries_, found);
    return *found;
  }

  void put(Entry entry) {
    const std::uint64_t limit = entry.surveyed->contents.settings().limits.cache_bytes / kShareOfCache;
    if (entry.bytes > limit) return;
    const std::lock_guard lock(mutex_);
    entries_.remove_if([&](const Entry& other) { return other.key == entry.key; });
    entries_.push_front(std::move(entry));
    std::uint64_t bytes = 0, count = 0;
    entries_.erase(
        std::ranges::find_if(
            entries_, [&](const Entry& each) { return (bytes += each.bytes) > limit || ++count > kMostSurveys; }),
        entries_.end());
  }

 private:
  std::mutex mutex_;
  std::list<Entry> entries_;  // the last used first
};

Entries& entries() {
  static Entries all;
  return all;
}

// Empty for a file so large that this would hold up its first rows.
std::optional<MessageHash> hash_content(ByteSource& source) {
  constexpr std::uint64_t kLargest = 16 << 20;
  std::vector<std::uint8_t> piece(64 << 10);
  std::vector<MessageHash> hashes;
  for (std::uint64_t offset = 0; offset < kLargest; offset += piece.size()) {
    const std::size_t count = source.read_at(offset, piece);
    hashes.push_back(hash_message(Code::bufr, Bytes(piece).first(count)));
    if (count < piece.size())
      return hash_message(Code::bufr,
                          {reinterpret_cast<const std::uint8_t*>(hashes.data()), std::span(hashes).size_bytes()});
  }
  return std::nullopt;
}

}  // namespace

// Unlike the time of modification, that of the last change of status can't be set back.
std::optional<FileStamp> FileStamp::of(const std::string& path) {
  constexpr std::time_t kSlowestTick = 2;  // FAT's, in seconds
  const std::time_t now = std::time(nullptr);
  struct stat status {};
  if (path.starts_with("/vsi") || stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return FileStamp{concat(status.st_dev, ' ', status.st_ino, ' ', status.st_size, ' ', status.st_mtim.tv_sec, '.',
                          status.st_mtim.tv_nsec, ' ', status.st_ctim.tv_sec, '.', status.st_ctim.tv_nsec, '\n'),
                   now <= status.st_ctim.tv_sec + kSlowestTick};
}

SurveyMemory::SurveyMemory(std::string path, ByteSource& bytes, std::optional<FileStamp> stamp,
                           const std::optional<std::string>& settings)
    : path_(std::move(path)), bytes_(bytes) {
  if (!stamp || !settings) return;
  key_ = concat(stamp->text, path_, '\0', *settings);
  stamp_ = std::move(stamp);
}

// Also brings FileStamp::is_recent up to date.
bool SurveyMemory::is_unchanged() {
  if (!stamp_) return false;
  std::optional<FileStamp> now = FileStamp::of(path_);
  stamp_ = now && now->text == stamp_->text ? std::move(now) : std::nullopt;
  return stamp_.has_value();
}

std::shared_ptr<const Surveyed> SurveyMemory::recall() {
  std::optional<Entry> entry = is_unchanged() ? entries().find(key_) : std::nullopt;
  if (!entry) return nullptr;
  if (!entry->content) return entry->surveyed;
  if (entry->content != hash_content(bytes_)) return nullptr;
  if (stamp_ && !stamp_->is_recent) entries().put({key_, std::nullopt, entry->surveyed, entry->bytes});
  return entry->surveyed;
}

void SurveyMemory::prepare() {
  if (!stamp_ || !stamp_->is_recent) return;
  content_ = hash_content(bytes_);
  if (!content_) stamp_.reset();
}

void SurveyMemory::keep(std::shared_ptr<const Surveyed> surveyed) {
  if (!is_unchanged()) return;
  const std::uint64_t bytes = key_.size() + surveyed->contents.memory();
  entries().put({key_, content_, std::move(surveyed), bytes});
}

}  // namespace metcodes::driver
