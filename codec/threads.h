#pragma once

#include <future>

namespace metcodes {

/// On a thread of its own or, if the system has none to spare, on the one that waits for the result.
inline constexpr std::launch kInParallel = std::launch::async | std::launch::deferred;

}  // namespace metcodes
