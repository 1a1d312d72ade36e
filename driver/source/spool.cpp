#include "driver/source/spool.h"

#include <cpl_conv.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "codec/error.h"

namespace metcodes::driver {
namespace {

constexpr std::size_t kMostInMemory = 32 << 20;

std::string temporary_folder() { return CPLGetConfigOption("CPL_TMPDIR", CPLGetConfigOption("TMPDIR", "/tmp")); }

[[noreturn]] void fail_to_write() {
  const std::string cause = std::strerror(errno);
  fail("it can't be unpacked into ", temporary_folder(), ": ", cause, "; choose another folder with CPL_TMPDIR");
}

std::FILE* nameless_file() {
  std::string name = temporary_folder() + "/metcodes-XXXXXX";
  const int descriptor = mkstemp(name.data());
  if (descriptor < 0) fail_to_write();
  unlink(name.c_str());
  std::FILE* file = fdopen(descriptor, "w+b");
  if (file == nullptr) {
    close(descriptor);
    fail_to_write();
  }
  return file;
}

}  // namespace

void Spool::append(Bytes bytes) {
  if (!file_ && memory_.size() + bytes.size() <= kMostInMemory) {
    memory_.insert(memory_.end(), bytes.begin(), bytes.end());
  } else {
    if (!file_) file_.reset(nameless_file());
    if (std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size() || std::fflush(file_.get()) != 0)
      fail_to_write();
  }
  size_ += bytes.size();
}

std::size_t Spool::read_at(std::uint64_t offset, std::span<std::uint8_t> out) {
  if (offset >= size_) return 0;
  out = out.first(std::min<std::uint64_t>(out.size(), size_ - offset));
  for (std::size_t done = MemorySource(memory_).read_at(offset, out); done < out.size();) {
    const ssize_t count = pread(fileno(file_.get()), &out[done], out.size() - done, offset + done - memory_.size());
    if (count <= 0) fail("its unpacked copy can't be read at byte ", offset + done);
    done += count;
  }
  return out.size();
}

}  // namespace metcodes::driver
