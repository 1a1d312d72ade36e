#include "sql/load/input/watcher.h"

#include <poll.h>
#include <sys/inotify.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <thread>

#include "codec/error.h"
#include "sql/archive/arrival.h"

namespace metcodes::sql {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr auto kBetweenFullRounds = 60s;
constexpr auto kGathering = 20ms;       // files come in bursts, and one commit can serve many
constexpr int kPollMilliseconds = 100;  // in case another thread takes the signal
constexpr Time kStillBeingWritten = 5 * kSecond;

volatile std::sig_atomic_t stop_requested = 0;

// Behind another writer's lock we may not get to stop in order. Leaving at any moment loses nothing: what is not
// committed is not recorded as read.
void catch_stop_signals() {
  constexpr unsigned kSecondsToStop = 5;
  std::signal(SIGALRM, [](int) { _exit(0); });
  struct sigaction action {};
  action.sa_handler = [](int) {
    stop_requested = 1;
    alarm(kSecondsToStop);
  };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  for (const int signal : {SIGTERM, SIGINT}) sigaction(signal, &action, nullptr);
}

// A new plain file is about to be written, and will be closed. A link is complete as it is made, and if its other
// name has gone already, its status has changed since it was written.
bool is_link(const fs::path& path) {
  struct stat status {};
  if (lstat(path.c_str(), &status) != 0) return false;
  const auto time = [](const timespec& when) { return std::pair(when.tv_sec, when.tv_nsec); };
  return S_ISLNK(status.st_mode) || status.st_nlink > 1 ||
         (status.st_size != 0 && time(status.st_ctim) > time(status.st_mtim));
}

}  // namespace

Watcher::Watcher(std::vector<std::string> arguments, std::string archive, Warn warn)
    : arguments_(std::move(arguments)),
      archive_(std::move(archive)),
      warn_(std::move(warn)),
      descriptor_(inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) {
  if (descriptor_ < 0) throw std::system_error(errno, std::generic_category(), "--watch needs inotify");
  catch_stop_signals();
}

Watcher::~Watcher() { close(descriptor_); }

bool Watcher::is_stopped() { return stop_requested != 0; }

Watcher::Watched* Watcher::watch(const std::string& folder) {
  const int id = inotify_add_watch(descriptor_, folder.c_str(), IN_CLOSE_WRITE | IN_MOVED_TO | IN_CREATE | IN_ONLYDIR);
  if (id >= 0) {
    watched_[id].folder = folder;  // it keeps its id when it is renamed
    return &watched_[id];
  }
  if (const int cause = errno; cause != ENOENT && unwatchable_.insert(folder).second) {
    warn_(concat(folder, " is read only once a minute: ",
                 cause == ENOSPC ? "raise fs.inotify.max_user_watches" : std::generic_category().message(cause)));
  }
  return nullptr;
}

// A folder is watched before it is read, so that no file slips in between.
InputLister Watcher::lister() {
  InputLister lister(archive_);
  lister.before_folder = [this](const std::string& folder) {
    if (Watched* watched = watch(folder)) watched->is_whole = true;
  };
  return lister;
}

Watcher::Round Watcher::full_round() {
  InputLister found = lister();
  for (const std::string& argument : arguments_) {
    const fs::path path = argument;
    if (std::error_code ignored; !fs::is_directory(path, ignored)) {
      if (Watched* watched = watch(path.has_parent_path() ? path.parent_path() : "."))
        watched->arguments[path.filename()] = argument;
    }
    found.add_argument(argument);
  }
  next_full_round_ = Clock::now() + kBetweenFullRounds;
  return {std::move(found.inputs), std::move(found.folders), true};
}

void Watcher::read_events(InputLister& found) {
  std::set<std::string> seen;
  std::vector<char> buffer(64 << 10);
  const ssize_t count = read(descriptor_, buffer.data(), buffer.size());
  inotify_event event{};
  for (ssize_t at = 0; at < count; at += static_cast<ssize_t>(sizeof event + event.len)) {
    std::memcpy(&event, &buffer[at], sizeof event);
    if ((event.mask & IN_Q_OVERFLOW) != 0) next_full_round_.reset();
    if ((event.mask & IN_IGNORED) != 0) watched_.erase(event.wd);
    const auto watched = watched_.find(event.wd);
    if (watched == watched_.end() || event.len == 0) continue;
    const std::string name = &buffer[at + sizeof event], path = fs::path(watched->second.folder) / name;
    if (event.mask == IN_CREATE && !is_link(path)) continue;
    if (!seen.insert(path).second) continue;
    if (watched->second.is_whole)
      found.add_entry(path);
    else if (const auto named = watched->second.arguments.find(name); named != watched->second.arguments.end())
      found.add_argument(named->second);
  }
}

Watcher::Round Watcher::next(const std::function<void()>& while_idle) {
  while (!is_stopped()) {
    if (!next_full_round_) return full_round();
    if (Clock::now() >= *next_full_round_) {
      Round round = full_round();
      // Its writer's closing it will bring such a file, or else a later round.
      const Time recent = now() - kStillBeingWritten;
      for (Input& input : round.inputs) input.is_being_written = input.changed > recent && input.changed <= now();
      return round;
    }
    pollfd events{descriptor_, POLLIN, 0};
    if (poll(&events, 1, kPollMilliseconds) <= 0) {
      while_idle();
      continue;
    }
    std::this_thread::sleep_for(kGathering);
    InputLister found = lister();
    read_events(found);
    if (!found.inputs.empty()) return {std::move(found.inputs)};
  }
  return {};
}

}  // namespace metcodes::sql
