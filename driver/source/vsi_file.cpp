#include "driver/source/vsi_file.h"

#include <cerrno>
#include <cstring>

#include "codec/error.h"

namespace metcodes::driver {

VsiFile::VsiFile(const std::string& path) {
  // Without this option GDAL can go back only within the first megabyte of standard input.
  const bool is_stdin = path == "/vsistdin/" || path == "/vsistdin";
  file_.reset(VSIFOpenL(is_stdin ? "/vsistdin?buffer_limit=-1" : path.c_str(), "rb"));
  if (!file_) fail("the file can't be opened: ", std::strerror(errno));
}

std::size_t VsiFile::read_at(std::uint64_t offset, std::span<std::uint8_t> out) {
  // Compressed files and standard input refuse to seek past their end.
  if (VSIFTellL(file_.get()) != offset && VSIFSeekL(file_.get(), offset, SEEK_SET) != 0) return 0;
  const std::size_t count = VSIFReadL(out.data(), 1, out.size(), file_.get());
  if (count < out.size() && VSIFEofL(file_.get()) == 0) {
    const bool at_end = VSIFSeekL(file_.get(), 0, SEEK_END) == 0 && VSIFTellL(file_.get()) <= offset + count;
    if (!at_end) fail("reading fails at byte ", offset + count);
  }
  return count;
}

}  // namespace metcodes::driver
