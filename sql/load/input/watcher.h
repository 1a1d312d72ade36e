// Finds files as they become complete: when their writer closes them, or when they are moved or linked into place.
#pragma once

#include <chrono>
#include <csignal>
#include <map>
#include <set>

#include "sql/archive/schema.h"
#include "sql/load/input/input_list.h"

namespace metcodes::sql {

class Watcher {
 public:
  struct Round {
    std::vector<Input> inputs;
    std::vector<std::string> folders;  ///< if it is a full one, as in InputLister
    bool is_full = false;              ///< it lists every file, changed or not
  };

  /// From now on, SIGTERM and SIGINT only set `is_stopped`; a second one ends the program.
  Watcher(std::vector<std::string> arguments, std::string archive, Warn warn);
  Watcher(const Watcher&) = delete;
  Watcher& operator=(const Watcher&) = delete;
  ~Watcher();

  static bool is_stopped();

  /// The first round is a full one. Each later one waits for news. One a minute is full, for what gives none: network
  /// file systems, and files that stay open. It has no inputs if the program is to stop.
  /// `while_idle` is called ten times a second while there is no news.
  Round next(const std::function<void()>& while_idle);

 private:
  using Clock = std::chrono::steady_clock;

  struct Watched {
    std::string folder;
    bool is_whole = false;
    std::map<std::string, std::string> arguments;  // by the file's name, unless it is whole
  };

  Watched* watch(const std::string& folder);
  InputLister lister();
  Round full_round();
  void read_events(InputLister& found);

  std::vector<std::string> arguments_;
  std::string archive_;
  Warn warn_;
  int descriptor_;
  std::map<int, Watched> watched_;
  std::set<std::string> unwatchable_;
  std::optional<Clock::time_point> next_full_round_;
};

}  // namespace metcodes::sql
