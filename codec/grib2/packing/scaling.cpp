#include "codec/grib2/packing/scaling.h"

#include <array>

#include "codec/grib2/packing/kernels.h"
#include "codec/io/unpack.h"

namespace metcodes::grib2 {
namespace {

class ScaledUnpacker : public Unpacker {
 public:
  explicit ScaledUnpacker(const Scaling& scaling) : scaling_(scaling) {}

 protected:
  double step() const override { return scaling_.binary * scaling_.decimal; }
  const Scaling& scaling() const { return scaling_; }

 private:
  Scaling scaling_;
};

class ConstantUnpacker final : public Unpacker {
 public:
  explicit ConstantUnpacker(double value) : value_(value) {}
  using Unpacker::read;
  void read(std::uint64_t /*first*/, std::span<double> out) override { std::fill(out.begin(), out.end(), value_); }

 private:
  double value_;
};

class BitUnpacker final : public ScaledUnpacker {
 public:
  BitUnpacker(const Scaling& scaling, PagedBytes bytes, unsigned width)
      : ScaledUnpacker(scaling), bytes_(std::move(bytes)), width_(width) {}

  void read(std::uint64_t first, std::span<double> out) override { scale(first, out); }
  void read(std::uint64_t first, std::span<float> out) override { scale(first, out); }

  void read(std::uint64_t first, std::span<std::uint8_t> out) override {
    const bool codes_are_figures = scaling().reference == 0 && step() == 1 && width_ <= 8;
    if (!codes_are_figures) return Unpacker::read(first, out);
    unpack_octets(bytes_for(first, out.size()), first * width_ % 8, width_, out);
  }

 private:
  // With some bytes to spare, which let the vector kernels run to the last value.
  Bytes bytes_for(std::uint64_t first, std::size_t count) {
    return bytes_.view(first * width_ / 8, count * width_ / 8 + 40);
  }

  template <typename Value>
  void scale(std::uint64_t first, std::span<Value> out) {
    const Bytes bytes = bytes_for(first, out.size());
    std::uint64_t position = first * width_ % 8;
    if (width_ >= 32) {  // too wide for the kernel's signed integers
      for (Value& value : out) {
        value = static_cast<Value>(scaling().apply(static_cast<double>(read_bits(bytes, position, width_))));
        position += width_;
      }
      return;
    }
    std::array<std::uint32_t, 1024> codes;
    for (std::size_t done = 0; done < out.size(); done += codes.size()) {
      const std::size_t count = std::min(codes.size(), out.size() - done);
      unpack_bits(bytes, position + done * width_, width_, std::span(codes).first(count));
      scale_codes(scaling(), reinterpret_cast<const std::int32_t*>(codes.data()), out.subspan(done, count));
    }
  }

  PagedBytes bytes_;
  unsigned width_;
};

template <typename Code>
class CodeUnpacker final : public ScaledUnpacker {
 public:
  CodeUnpacker(const Scaling& scaling, std::shared_ptr<const Code[]> codes)
      : ScaledUnpacker(scaling), codes_(std::move(codes)) {}

  using Unpacker::read;
  void read(std::uint64_t first, std::span<double> out) override { scale(codes_.get() + first, out); }
  void read(std::uint64_t first, std::span<float> out) override { scale(codes_.get() + first, out); }

 private:
  template <typename Value>
  void scale(const Code* codes, std::span<Value> out) {
    if constexpr (std::is_same_v<Code, std::int32_t>)
      scale_codes(scaling(), codes, out);
    else
      scale_codes_scalar(scaling(), codes, out);
  }

  std::shared_ptr<const Code[]> codes_;
};

}  // namespace

Scaling read_scaling(const Section& section) {
  const Scaling scaling{section.ieee(12), std::ldexp(1.0, section.s16(16)), descale(1, section.s16(18)),
                        static_cast<unsigned>(section.u8(20))};
  if (scaling.width > 64) fail("its values have ", scaling.width, " bits each; at most 64 can be read");
  if (!std::isfinite(scaling.reference)) fail("its reference value is not a number");
  const double largest = scaling.apply(static_cast<double>(all_ones(scaling.width)));
  if (scaling.width != 0 && !(std::isfinite(largest) && scaling.binary * scaling.decimal > 0))
    fail("its scale factors, 2^", section.s16(16), " and 10^", section.s16(18), ", are out of range");
  return scaling;
}

std::unique_ptr<Unpacker> constant_values(const Scaling& scaling) {
  return std::make_unique<ConstantUnpacker>(scaling.reference);
}

std::unique_ptr<Unpacker> scaled_bits(const Scaling& scaling, PagedBytes bytes, unsigned width, std::uint64_t count) {
  if (bytes.size() * 8 < count * width)
    fail("its data section has ", bytes.size(), " octets, too few for ", count, " values of ", width, " bits");
  return std::make_unique<BitUnpacker>(scaling, std::move(bytes), width);
}

std::unique_ptr<Unpacker> scaled_codes(const Scaling& scaling, std::shared_ptr<const std::int32_t[]> codes) {
  return std::make_unique<CodeUnpacker<std::int32_t>>(scaling, std::move(codes));
}

std::unique_ptr<Unpacker> scaled_codes(const Scaling& scaling, std::shared_ptr<const std::int64_t[]> codes) {
  return std::make_unique<CodeUnpacker<std::int64_t>>(scaling, std::move(codes));
}

}  // namespace metcodes::grib2
