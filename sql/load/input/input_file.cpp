#include "sql/load/input/input_file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <system_error>

namespace metcodes::sql {
namespace {

std::string system_cause() { return std::generic_category().message(errno); }

}  // namespace

InputFile::InputFile(const std::string& path, std::function<void()> before_waiting)
    : before_waiting_(std::move(before_waiting)) {
  struct stat status {};
  const bool is_standard = path == kStandardInput;
  if ((is_standard ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status)) != 0)
    throw UnreadableFile(system_cause());
  is_regular_ = !is_standard && S_ISREG(status.st_mode);
  if (!is_regular_) before_waiting_();  // opening a named pipe waits for its writer
  descriptor_ = is_standard ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) throw UnreadableFile(system_cause());
}

InputFile::~InputFile() { close(descriptor_); }

// Short waits add up, because a pipe that trickles keeps the caller as long as a silent one.
void InputFile::wait_for_input() {
  using namespace std::chrono;
  constexpr milliseconds kMoment{500};
  pollfd input{descriptor_, POLLIN, 0};
  const auto start = steady_clock::now();
  poll(&input, 1, static_cast<int>(ceil<milliseconds>(kMoment - waited_).count()));
  waited_ += steady_clock::now() - start;
  if (waited_ < kMoment) return;
  before_waiting_();
  poll(&input, 1, -1);
  waited_ = {};
}

void InputFile::produce(std::span<std::uint8_t>& room) {
  ssize_t count = 0;
  do {
    if (!is_regular_) wait_for_input();
    count = ::read(descriptor_, room.data(), room.size());
  } while (count < 0 && (errno == EINTR || errno == EAGAIN));
  if (count < 0) return end_with({system_cause()});
  room = room.subspan(count);
}

}  // namespace metcodes::sql
