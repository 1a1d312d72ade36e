#pragma once

#include <cpl_vsi.h>

#include <memory>
#include <string>

#include "codec/io/byte_source.h"

namespace metcodes::driver {

/// A file's bytes as they lie, read through GDAL's virtual file layer.
class VsiFile final : public ByteSource {
 public:
  /// Throws if the file can't be opened. Standard input is kept in memory, because drivers read a file twice.
  explicit VsiFile(const std::string& path);

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override;

  VSILFILE* handle() { return file_.get(); }

 private:
  struct Close {
    void operator()(VSILFILE* file) const { VSIFCloseL(file); }
  };
  std::unique_ptr<VSILFILE, Close> file_;
};

}  // namespace metcodes::driver
