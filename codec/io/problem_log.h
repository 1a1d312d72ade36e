#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <utility>

#include "codec/error.h"

namespace metcodes {

/// Reports a file's first few problems in full, and only counts the rest.
class ProblemLog {
 public:
  static constexpr std::uint64_t kReportedInFull = 5;

  explicit ProblemLog(std::function<void(const std::string&)> report) : report_(std::move(report)) {}

  void add(const std::string& problem) {
    if (count_ == 0) first_ = problem;
    if (++count_ <= kReportedInFull) report_(problem);
  }

  /// Reports how many were left out, if any, followed by `advice`.
  void sum_up(const std::string& advice) const {
    if (count_ > kReportedInFull) report_(concat(count_ - kReportedInFull, " more problems are not shown", advice));
  }

  std::uint64_t count() const { return count_; }
  const std::string& first() const { return first_; }

 private:
  std::function<void(const std::string&)> report_;
  std::uint64_t count_ = 0;
  std::string first_;
};

}  // namespace metcodes
