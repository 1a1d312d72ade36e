#include "driver/source/spool.h"

#include <cpl_conv.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "codec/error.h"

namespace metcodes::driver {
namespace {

std::string temporary_folder() { return CPLGetConfigOption("CPL_TMPDIR", CPLGetConfigOption("TMPDIR", "/tmp")); }

[[noreturn]] void fail_to_write(const char* purpose) {
  const std::string cause = std::strerror(errno);
  fail("it can't be ", purpose, ' ', temporary_folder(), ": ", cause, "; choose another folder with CPL_TMPDIR");
}

std::FILE* nameless_file(const char* purpose) {
  std::string name = temporary_folder() + "/metcodes-XXXXXX";
  const int descriptor = mkstemp(name.data());
  if (descriptor < 0) fail_to_write(purpose);
  unlink(name.c_str());
  std::FILE* file = fdopen(descriptor, "w+b");
  if (file == nullptr) {
    close(descriptor);
    fail_to_write(purpose);
  }
  return file;
}

}  // namespace

void Spool::append(Bytes bytes) {
  if (!file_ && memory_.size() + bytes.size() <= most_in_memory_) {
    memory_.insert(memory_.end(), bytes.begin(), bytes.end());
  } else {
    if (!file_) file_.reset(nameless_file(purpose_));
    if (std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size() || std::fflush(file_.get()) != 0)
      fail_to_write(purpose_);
  }
  size_ += bytes.size();
}

void Spool::overwrite(std::uint64_t offset, Bytes bytes) {
  for (; offset < memory_.size() && !bytes.empty(); bytes = bytes.subspan(1)) memory_[offset++] = bytes.front();
  if (!bytes.empty() &&
      pwrite(fileno(file_.get()), bytes.data(), bytes.size(), offset - memory_.size()) != std::ssize(bytes))
    fail_to_write(purpose_);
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
