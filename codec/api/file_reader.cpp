#include "codec/api/file_reader.h"

#include <cerrno>
#include <cstdlib>
#include <system_error>

namespace metcodes {

FileReader::FileReader(const std::string& path, Code code, Code other_code, const ProblemHandler& on_problem)
    : path_(path),
      code_(code),
      other_code_(other_code),
      on_problem_(on_problem),
      limits_(or_error(path, [] { return Limits::from_settings(std::getenv); })),
      scanner_(*this, GribBytes::skip) {
  file_.open(path, std::ios::binary);
  if (!file_) throw Error(path + ": " + std::generic_category().message(errno));
}

std::size_t FileReader::read_at(std::uint64_t offset, std::span<std::uint8_t> out) {
  file_.clear();
  if (!file_.seekg(static_cast<std::streamoff>(offset))) {
    if (errno == EINVAL || errno == EOVERFLOW) return 0;  // past the end of any file
    throw std::system_error(errno, std::generic_category());
  }
  file_.read(reinterpret_cast<char*>(out.data()), static_cast<std::streamsize>(out.size()));
  if (file_.bad()) throw std::system_error(errno, std::generic_category());
  return file_.gcount();
}

bool FileReader::next(Frame& frame) {
  while (or_error(path_, [&] { return scanner_.next(frame); })) {
    if (frame.code != code_ && frame.code != other_code_) continue;
    if (frame.damage.empty()) return true;
    report(place(frame) + ": " + frame.damage);
  }
  return false;
}

bool FileReader::attempt(const Frame& frame, const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const std::exception& error) {
    report(place(frame) + ": " + error.what());
    return false;
  }
}

void FileReader::report(const std::string& problem) {
  if (!on_problem_) throw Error(problem);
  had_problem_ = true;
  on_problem_(problem);
}

void FileReader::fail_as_unreadable(const std::string& codes) const {
  throw Error(path_ + ": the file has no " + codes + " message" + (had_problem_ ? " that can be read" : ""));
}

}  // namespace metcodes
