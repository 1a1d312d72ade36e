#include "driver/output_file.h"

#include <cpl_multiproc.h>

#include <cerrno>
#include <filesystem>
#include <utility>

#include "codec/error.h"
#include "driver/source/quietly.h"

namespace metcodes::driver {
namespace {

void require(bool is_done) {
  if (!is_done) fail("it can't be written: ", VSIStrerror(errno));
}

// Renaming would replace a link or a device.
bool can_be_renamed_to(const std::string& path) {
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::symlink_status(path, ignored);
  return !path.starts_with("/vsi") && (!exists(status) || is_regular_file(status));
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  if (!can_be_renamed_to(path_)) return;
  unfinished_ = concat(path_, '.', CPLGetCurrentProcessID(), ".part");
  open(unfinished_);
}

OutputFile::~OutputFile() {
  const Quietly quietly;
  if (file_ != nullptr) VSIFCloseL(file_);
  if (!unfinished_.empty()) VSIUnlink(unfinished_.c_str());
}

void OutputFile::open(const std::string& path) {
  file_ = VSIFOpenL(path.c_str(), "wb");
  require(file_ != nullptr);
}

void OutputFile::write(Bytes bytes) {
  if (file_ == nullptr) return waiting_.append(bytes);
  require(VSIFWriteL(bytes.data(), 1, bytes.size(), file_) == bytes.size());
}

void OutputFile::commit() {
  const bool is_beside = file_ != nullptr;
  if (!is_beside) {
    open(path_);
    if (path_.starts_with("/vsi")) unfinished_ = path_;
    std::vector<std::uint8_t> piece(64 << 10);
    for (std::uint64_t offset = 0; offset < waiting_.size(); offset += piece.size())
      write(Bytes(piece).first(waiting_.read_at(offset, piece)));
  }
  require(VSIFCloseL(std::exchange(file_, nullptr)) == 0);
  if (is_beside) require(VSIRename(unfinished_.c_str(), path_.c_str()) == 0);
  unfinished_.clear();
}

}  // namespace metcodes::driver
