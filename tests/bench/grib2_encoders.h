// Each encoder's way from a field's values in memory to a message with simple packing.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>

#include "codec/grib2/message_writer.h"
#include "tests/bench/grib2_decoders.h"

namespace metcodes::bench {

class Encoder {
 public:
  virtual ~Encoder() = default;
  /// To a new file or, with an empty `path` and without GDAL, only to memory.
  virtual void write(const std::string& path) = 0;
};

inline void save(std::string_view message, const std::string& path) {
  if (!path.empty()) std::ofstream(path, std::ios::binary) << message;
}

class GdalEncoder final : public Encoder {
 public:
  GdalEncoder(const std::string& path, int bits) {
    const auto file = open_raster(path, "GRIB2");
    GDALRasterBand& band = *file->GetRasterBand(1);
    source_.reset(driver("MEM").Create("", band.GetXSize(), band.GetYSize(), 1, band.GetRasterDataType(), nullptr));
    std::array<double, 6> to_map{};
    GDALGetGeoTransform(file.get(), to_map.data());
    GDALSetGeoTransform(source_.get(), to_map.data());
    source_->SetSpatialRef(file->GetSpatialRef());
    GDALRasterBand& copy = *source_->GetRasterBand(1);
    copy.SetMetadata(band.GetMetadata());
    copy.SetNoDataValue(band.GetNoDataValue());
    require(GDALRasterBandCopyWholeRaster(&band, &copy, nullptr, nullptr, nullptr) == CE_None, "it can't be read");
    options_.SetNameValue("BITS", std::to_string(bits).c_str());
  }

  void write(const std::string& path) override {
    const GDALDatasetUniquePtr copy(
        driver("GRIB2").CreateCopy(path.c_str(), source_.get(), FALSE, options_.List(), nullptr, nullptr));
    require(copy != nullptr, "it can't write the field");
  }

 private:
  static GDALDriver& driver(const char* name) { return *GetGDALDriverManager()->GetDriverByName(name); }

  GDALDatasetUniquePtr source_;
  CPLStringList options_;
};

class EccodesEncoder final : public Encoder {
 public:
  EccodesEncoder(const std::string& path, int bits) {
    const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
    int error = 0;
    handle_.reset(codes_handle_new_from_file(nullptr, file.get(), PRODUCT_GRIB, &error));
    std::size_t count = 0, length = std::strlen("grid_simple");
    require(handle_ && codes_set_double(handle_.get(), "missingValue", 1e36) == 0 &&
                codes_get_size(handle_.get(), "values", &count) == 0,
            "it can't read the header");
    values_.resize(count);
    require(codes_get_double_array(handle_.get(), "values", values_.data(), &count) == 0 &&
                codes_set_string(handle_.get(), "packingType", "grid_simple", &length) == 0 &&
                codes_set_long(handle_.get(), "decimalScaleFactor", 0) == 0 &&
                codes_set_long(handle_.get(), "bitsPerValue", bits) == 0,
            "it can't change the packing");
  }

  void write(const std::string& path) override {
    const void* message = nullptr;
    std::size_t size = 0;
    require(codes_set_double_array(handle_.get(), "values", values_.data(), values_.size()) == 0 &&
                codes_get_message(handle_.get(), &message, &size) == 0,
            "it can't write the field");
    save({static_cast<const char*>(message), size}, path);
  }

  const std::vector<double>& values() const { return values_; }

 private:
  Handle handle_{nullptr, codes_handle_delete};
  std::vector<double> values_;
};

/// Without GDAL: from the doubles that ecCodes is given. The field has no bit-map.
class CodecEncoder final : public Encoder, grib2::FieldValues {
 public:
  CodecEncoder(const std::string& path, int bits) : values_(EccodesEncoder(path, bits).values()), bits_(bits) {
    std::ostringstream file;
    file << std::ifstream(path, std::ios::binary).rdbuf();
    const std::string text = file.str();
    const Bytes bytes = as_bytes(text).subspan(text.find("GRIB"));
    MemorySource source(bytes);
    field_ = grib2::read_fields(source, {0, big_endian(bytes, 8, 8)}).front();
    require(!field_.bitmap, "the field has a bit-map");
    width = static_cast<int>(values_.size());
    height = 1;
  }

  void write(const std::string& path) override {
    message_.clear();
    grib2::write_message(field_, grib2::pack_values(*this, {.bits = bits_}),
                         [&](Bytes bytes) { message_ += as_text(bytes); });
    save(message_, path);
  }

 private:
  void visit(const Visitor& visitor) override { visitor(values_); }

  std::vector<double> values_;
  int bits_;
  grib2::Field field_;
  std::string message_;
};

/// Whether the copy has the values of the file's first field, to a thousandth of their range.
inline bool holds_same_field(const std::string& copy, const std::string& path) {
  const auto read = [](const std::string& name) {
    const auto dataset = open_raster(name, "GRIB2");
    const int width = dataset->GetRasterXSize(), height = dataset->GetRasterYSize();
    std::vector<float> values(static_cast<std::size_t>(width) * height);
    require(dataset->GetRasterBand(1)->RasterIO(GF_Read, 0, 0, width, height, values.data(), width, height, GDT_Float32,
                                                0, 0, nullptr) == CE_None,
            "a band can't be read");
    return values;
  };
  const std::vector<float> original = read(path), written = read(copy);
  float least = HUGE_VALF, most = -HUGE_VALF;
  for (const float value : original) {
    least = std::fmin(least, value);
    most = std::fmax(most, value);
  }
  return std::ranges::equal(original, written, [&](float a, float b) {
    return std::isnan(a) ? std::isnan(b) : std::abs(a - b) <= (most - least) / 1000;
  });
}

}  // namespace metcodes::bench
