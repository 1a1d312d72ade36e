#include "codec/workers.h"

#include <algorithm>

#include "codec/threads.h"

namespace metcodes {

Workers::~Workers() {
  const std::lock_guard lock(mutex_);
  waiting_.clear();
  is_ending_ = true;
  news_.notify_all();
}

std::future<void> Workers::add(Task task) {
  const std::lock_guard lock(mutex_);
  std::future<void> done = waiting_.emplace_back(std::move(task)).get_future();
  if (idle_ != 0) news_.notify_one();
  // The caller can do a single task itself.
  const auto helper = std::ranges::find(helpers_, false, &Helper::is_running);
  if (waiting_.size() > idle_ + 1 && helper != helpers_.end()) {
    helper->thread = std::async(kInParallel, &Workers::serve, this, helper - helpers_.begin() + 1);
    helper->is_running = true;
  }
  return done;
}

void Workers::wait(const std::future<void>& done) {
  while (done.wait_for(std::chrono::seconds(0)) != std::future_status::ready) {
    std::unique_lock lock(mutex_);
    if (!run_next(0, lock)) break;
  }
  done.wait();
}

bool Workers::run_next(unsigned thread, std::unique_lock<std::mutex>& lock) {
  if (waiting_.empty()) return false;
  std::packaged_task<void(unsigned)> task = std::move(waiting_.front());
  waiting_.pop_front();
  lock.unlock();
  task(thread);
  lock.lock();
  return true;
}

void Workers::serve(unsigned thread) {
  constexpr std::chrono::milliseconds kPatience(20);
  std::unique_lock lock(mutex_);
  do {
    ++idle_;
    news_.wait_for(lock, kPatience, [&] { return is_ending_ || !waiting_.empty(); });
    --idle_;
  } while (run_next(thread, lock));
  helpers_[thread - 1].is_running = false;
}

}  // namespace metcodes
