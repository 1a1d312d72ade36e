#pragma once

#include <memory>
#include <string>

#include "driver/source/vsi_file.h"

namespace metcodes::driver {

/// The messages of a file that GDAL's virtual file layer can read, be it plain, compressed or a ZIP of one product.
class VsiSource final : public ByteSource {
 public:
  /// Throws if the file can't be opened or unpacked.
  explicit VsiSource(const std::string& path);

  std::size_t read_at(std::uint64_t offset, std::span<std::uint8_t> out) override {
    return (in_its_place_ ? *in_its_place_ : file_).read_at(offset, out);
  }

  /// Says that the headers of all its GRIB messages are about to be read, so that a remote file can fetch them at once.
  void expect_headers();

 private:
  std::string path_;
  VsiFile file_;
  std::unique_ptr<ByteSource> in_its_place_;
  bool expects_headers_ = false;
};

}  // namespace metcodes::driver
