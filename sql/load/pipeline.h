#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "sql/load/job_decoder.h"

namespace metcodes::sql {

/// Decodes jobs on several threads, and hands their parts to a sink in order and on the caller's thread. Only a few
/// parts exist at a time. What the sink or a decoder throws comes out of `submit` or `drain`, and ends its use.
class Pipeline {
 public:
  /// With one thread, the caller's does the decoding.
  Pipeline(unsigned threads, const DecodeSettings& settings, PartSink sink);
  ~Pipeline();

  void submit(Job job);

  /// Returns when the sink has had all that was submitted.
  void drain() { drain_to(0); }

 private:
  struct Running {
    Job job;
    std::deque<Part> parts;
    bool done = false;
    std::exception_ptr error;
  };

  void work();
  void drain_to(std::size_t jobs_left);

  unsigned threads_;
  DecodeSettings settings_;
  PartSink sink_;
  std::optional<JobDecoder> own_decoder_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Running> running_;
  std::deque<Running*> unclaimed_;
  bool stopping_ = false;
  std::vector<std::thread> workers_;
};

}  // namespace metcodes::sql
