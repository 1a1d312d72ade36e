// Each decoder's way from a path to the values of the file's first field, in a buffer that is reused.
#pragma once

#include <eccodes.h>
#include <gdal_priv.h>

extern "C" {
#include <grib2.h>
}

#include <cmath>
#include <filesystem>
#include <fstream>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "tests/bench/decoder.h"

namespace metcodes::bench {

inline GDALDatasetUniquePtr open_raster(const std::string& path, const char* driver) {
  const char* drivers[] = {driver, nullptr};
  GDALDatasetUniquePtr dataset(GDALDataset::Open(path.c_str(), GDAL_OF_RASTER, drivers));
  require(dataset != nullptr, "it can't open the file");
  return dataset;
}

inline std::string first_grid(const std::string& path) { return "GRIB2:\"" + path + "\":grid=1"; }

class GdalDecoder final : public Decoder {
 public:
  /// GDT_Unknown stands for the band's own type.
  GdalDecoder(const char* driver, GDALDataType type) : driver_(driver), type_(type) {}

  void read(const std::string& path) override {
    const bool is_ours = std::string_view(driver_) == "GRIB2";
    const auto dataset = open_raster(is_ours ? first_grid(path) : path, driver_);
    GDALRasterBand& band = *dataset->GetRasterBand(1);
    const int width = band.GetXSize(), height = band.GetYSize();
    if (type_ == GDT_Unknown) type_ = band.GetRasterDataType();
    bytes_.resize(static_cast<std::size_t>(width) * height * GDALGetDataTypeSizeBytes(type_));
    require(band.RasterIO(GF_Read, 0, 0, width, height, bytes_.data(), width, height, type_, 0, 0, nullptr) == CE_None,
            "it can't read the band");
    int has_missing = 0;
    const double missing = band.GetNoDataValue(&has_missing);
    missing_ = has_missing != 0 ? missing : std::nan("");
  }

  Digest digest() const override {
    const int size = GDALGetDataTypeSizeBytes(type_);
    std::vector<double> values(bytes_.size() / size);
    GDALCopyWords64(bytes_.data(), type_, size, values.data(), GDT_Float64, sizeof(double), values.size());
    Digest digest;
    for (const double value : values)
      if (!std::isnan(value) && value != missing_) digest.add(value);
    return digest;
  }

 private:
  const char* driver_;
  GDALDataType type_;
  std::vector<GByte> bytes_;
  double missing_ = 0;
};

using Handle = std::unique_ptr<codes_handle, decltype(&codes_handle_delete)>;

class EccodesDecoder final : public Decoder {
 public:
  void read(const std::string& path) override {
    const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
    require(file != nullptr, "it can't open the file");
    int error = 0;
    const Handle handle(codes_handle_new_from_file(nullptr, file.get(), PRODUCT_GRIB, &error), codes_handle_delete);
    std::size_t count = 0;
    require(handle && codes_set_double(handle.get(), "missingValue", kMissing) == 0 &&
                codes_get_size(handle.get(), "values", &count) == 0,
            "it can't read the header");
    values_.resize(count);
    require(codes_get_double_array(handle.get(), "values", values_.data(), &count) == 0, "it can't decode the field");
  }

  Digest digest() const override {
    Digest digest;
    for (const double value : values_)
      if (value != kMissing) digest.add(value);
    return digest;
  }

 private:
  static constexpr double kMissing = 1e36;
  std::vector<double> values_;
};

class G2cDecoder final : public Decoder {
 public:
  void read(const std::string& path) override {
    bytes_.resize(std::filesystem::file_size(path));
    std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(bytes_.data()), std::ssize(bytes_));
    field_.reset();
    gribfield* field = nullptr;
    require(g2_getfld(bytes_.data(), 1, 1, 1, &field) == 0, "it can't decode the field");
    field_.reset(field);
  }

  Digest digest() const override {
    Digest digest;
    for (g2int i = 0; i < field_->ngrdpts; ++i)
      if (field_->bmap == nullptr || field_->bmap[i] != 0) digest.add(field_->fld[i]);
    return digest;
  }

 private:
  std::vector<unsigned char> bytes_;
  std::unique_ptr<gribfield, decltype(&g2_free)> field_{nullptr, g2_free};
};

}  // namespace metcodes::bench
