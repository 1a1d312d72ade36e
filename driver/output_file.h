// A file that is made whole or not at all.
#pragma once

#include <cpl_vsi.h>

#include <string>

#include "driver/source/spool.h"

namespace metcodes::driver {

/// A local file is written under another name beside it, and renamed. The bytes for any other, such as /vsistdout/ or
/// /vsis3/, wait in a temporary file. All calls throw if the bytes can't be written.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(Bytes bytes);
  void commit();

 private:
  void open(const std::string& path);

  std::string path_, unfinished_;  // the second is what must be removed on failure
  VSILFILE* file_ = nullptr;
  Spool waiting_{4 << 20, "put together in"};
};

}  // namespace metcodes::driver
