#include "sql/load/pipeline.h"

namespace metcodes::sql {
namespace {

constexpr std::size_t kPartsAhead = 2;

struct Stopped {};

}  // namespace

Pipeline::Pipeline(unsigned threads, const DecodeSettings& settings, PartSink sink)
    : threads_(threads), settings_(settings), sink_(std::move(sink)) {
  if (threads <= 1) own_decoder_.emplace(settings);
}

Pipeline::~Pipeline() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void Pipeline::submit(Job job) {
  if (own_decoder_) return own_decoder_->decode(job, sink_);
  if (workers_.size() < threads_) workers_.emplace_back([this] { work(); });
  {
    const std::lock_guard lock(mutex_);
    unclaimed_.push_back(&running_.emplace_back(Running{std::move(job)}));
  }
  changed_.notify_all();
  drain_to(threads_);
}

void Pipeline::drain_to(std::size_t jobs_left) {
  std::unique_lock lock(mutex_);
  while (running_.size() > jobs_left) {
    Running& oldest = running_.front();
    changed_.wait(lock, [&] { return oldest.done || !oldest.parts.empty(); });
    if (oldest.parts.empty()) {
      if (oldest.error) std::rethrow_exception(oldest.error);
      running_.pop_front();
      continue;
    }
    Part part = std::move(oldest.parts.front());
    oldest.parts.pop_front();
    lock.unlock();
    changed_.notify_all();
    sink_(std::move(part));
    lock.lock();
  }
}

void Pipeline::work() {
  std::optional<JobDecoder> decoder;
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return stopping_ || !unclaimed_.empty(); });
    if (stopping_) return;
    Running& running = *unclaimed_.front();
    unclaimed_.pop_front();
    lock.unlock();
    std::exception_ptr error;
    try {
      if (!decoder) decoder.emplace(settings_);
      decoder->decode(running.job, [&](Part part) {
        std::unique_lock queue_lock(mutex_);
        changed_.wait(queue_lock, [&] { return stopping_ || running.parts.size() < kPartsAhead; });
        if (stopping_) throw Stopped();
        running.parts.push_back(std::move(part));
        changed_.notify_all();
      });
    } catch (...) {
      error = std::current_exception();
      decoder.reset();
    }
    lock.lock();
    running.error = error;
    running.done = true;
    changed_.notify_all();
  }
}

}  // namespace metcodes::sql
