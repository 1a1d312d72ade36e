#pragma once

#include <cpl_vsi.h>

#include <memory>
#include <string>

#include "codec/io/byte_source.h"

namespace metcodes::driver {

/// A file read through GDAL's virtual file layer.
class VsiSource final : public ByteSource {
 public:
  /// Throws if the file can't be opened. Standard input is kept in memory, because drivers read a file twice.
  explicit VsiSource(const std::string& path);

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override;

 private:
  struct Close {
    void operator()(VSILFILE* file) const { VSIFCloseL(file); }
  };
  std::unique_ptr<VSILFILE, Close> file_;
};

}  // namespace metcodes::driver
