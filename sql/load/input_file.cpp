#include "sql/load/input_file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <system_error>

#include "codec/io/signature.h"

namespace metcodes::sql {
namespace {

constexpr std::size_t kBufferSize = 64 << 10;
constexpr std::size_t kLongestStep = 1 << 30;

constexpr std::size_t kHeadSize = 16;  // too short to tell tar, whose members are read as they lie

// Another archive and its log hold messages in pieces, and so may a ZIP file.
bool is_container(Bytes head) { return is_other_format(head) || as_text(head).starts_with("\x37\x7f\x06"); }

[[noreturn]] void throw_system_error() { throw InputError(std::generic_category().message(errno)); }

}  // namespace

InputFile::InputFile(const std::string& path, std::function<void()> before_waiting)
    : before_waiting_(std::move(before_waiting)), buffer_(kBufferSize) {
  try {
    open(path);
  } catch (const InputError& error) {
    error_ = error.what();
  }
}

InputFile::~InputFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

void InputFile::open(const std::string& path) {
  struct stat status {};
  const bool is_standard = path == kStandardInput;
  if ((is_standard ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status)) != 0) throw_system_error();
  is_regular_ = !is_standard && S_ISREG(status.st_mode);
  if (!is_regular_) before_waiting_();  // opening a named pipe waits for its writer
  descriptor_ = is_standard ? dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) throw_system_error();

  refill(kHeadSize);
  compression_ = compression_of(unread_);
  decompressor_ = Decompressor::make(compression_);
  is_zip_ = as_text(unread_).starts_with("PK\3\4");
  if (compression_ == Compression::none && is_container(unread_.first(std::min(kHeadSize, unread_.size())))) {
    unread_ = {};
    at_end_ = true;
  }
}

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

// Reads until `wanted` bytes are unread, and says whether there are any.
bool InputFile::refill(std::size_t wanted) {
  while (unread_.size() < wanted && !at_end_) {
    const std::size_t kept = unread_.size();
    if (kept != 0) std::memmove(buffer_.data(), unread_.data(), kept);
    if (!is_regular_) wait_for_input();
    const ssize_t count = read(descriptor_, buffer_.data() + kept, buffer_.size() - kept);
    if (count < 0 && errno != EINTR && errno != EAGAIN) throw_system_error();
    at_end_ = count == 0;
    unread_ = Bytes(buffer_).first(kept + std::max<ssize_t>(count, 0));
    consumed_ += unread_.size() - kept;
  }
  return !unread_.empty();
}

// Compressed files may be joined, with zeros between them.
bool InputFile::start_next_stream() {
  while (refill(1) && unread_.front() == 0) unread_ = unread_.subspan(1);
  if (!refill(kMagicLength)) return false;
  if (compression_of(unread_) != compression_) throw InputError("other bytes follow its compressed data");
  decompressor_ = Decompressor::make(compression_);
  return true;
}

void InputFile::decompress(std::span<std::uint8_t>& out, bool has_input) {
  const std::size_t room = out.size();
  is_damaged_ = true;  // if it throws
  const bool ended = decompressor_->run(unread_, out);
  is_damaged_ = false;
  decompressed_ += room - out.size();
  if (ended) {
    decompressor_.reset();
    verified_ = decompressed_;
  } else if (!has_input && out.size() == room) {
    throw InputError("its compressed data is cut short");
  }
}

std::optional<std::uint64_t> InputFile::find_damage() {
  std::vector<std::uint8_t> bytes(kBufferSize);
  while (read_at(position_, bytes) == bytes.size()) continue;
  return is_damaged_ ? std::optional(verified_) : std::nullopt;
}

void InputFile::fill(std::span<std::uint8_t>& out) {
  while (!out.empty()) {
    const bool has_input = refill(1);
    if (compression_ == Compression::none) {
      if (!has_input) return;
      const std::size_t count = std::min(out.size(), unread_.size());
      std::copy_n(unread_.begin(), count, out.begin());
      unread_ = unread_.subspan(count);
      out = out.subspan(count);
    } else if (decompressor_ || start_next_stream()) {
      decompress(out, has_input);
    } else {
      return;
    }
  }
}

std::size_t InputFile::read_at(std::uint64_t offset, std::span<std::uint8_t> out) {
  if (offset != position_) throw std::logic_error("an input file must be read in order");
  std::size_t count = 0;
  for (bool ended = !error_.empty(); count < out.size() && !ended;) {
    const std::size_t step = std::min(out.size() - count, kLongestStep);
    std::span<std::uint8_t> room = out.subspan(count, step);
    try {
      fill(room);
    } catch (const InputError& error) {
      error_ = error.what();
    }
    count += step - room.size();
    ended = !room.empty() || !error_.empty();
  }
  position_ += count;
  return count;
}

}  // namespace metcodes::sql
