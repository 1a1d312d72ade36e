// Short tasks on several threads, one of which is the thread that hands them out: it works while it waits.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <vector>

namespace metcodes {

/// One thread uses it at a time. The other threads start when there is work, and end soon after there is none.
class Workers {
 public:
  /// A task is told which thread runs it, from 0 (the caller's) to `threads - 1`, so that each can have its own tools.
  using Task = std::function<void(unsigned thread)>;

  explicit Workers(unsigned threads) : helpers_(threads - 1) {}
  /// Drops the tasks that have not started, and waits for the others.
  ~Workers();

  /// Tasks start in the order in which they are added.
  std::future<void> add(Task task);

  /// Runs waiting tasks until that of `done` has ended. Its error, if any, stays in `done`.
  void wait(const std::future<void>& done);

 private:
  struct Helper {
    bool is_running = false;
    std::future<void> thread;
  };

  bool run_next(unsigned thread, std::unique_lock<std::mutex>& lock);
  void serve(unsigned thread);

  std::mutex mutex_;
  std::condition_variable news_;
  std::deque<std::packaged_task<void(unsigned)>> waiting_;
  std::size_t idle_ = 0;
  bool is_ending_ = false;
  std::vector<Helper> helpers_;  // last, so that they are waited for first
};

}  // namespace metcodes
