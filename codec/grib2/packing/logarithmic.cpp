// Template 5.61: simple packing of ln(value + B).
#include "codec/grib2/packing/templates.h"

namespace metcodes::grib2 {
namespace {

class LogarithmUnpacker final : public Unpacker {
 public:
  explicit LogarithmUnpacker(PackedField& field) : offset_(field.section.ieee(21)), logarithms_(unpack_simple(field)) {
    if (!std::isfinite(offset_)) fail("its pre-processing parameter is not a number");
  }

  using Unpacker::read;
  void read(std::uint64_t first, std::span<double> out) override {
    logarithms_->read(first, out);
    for (double& value : out) value = std::exp(value) - offset_;
  }

 private:
  double offset_;
  std::unique_ptr<Unpacker> logarithms_;
};

}  // namespace

std::unique_ptr<Unpacker> unpack_logarithmic(PackedField& field) { return std::make_unique<LogarithmUnpacker>(field); }

}  // namespace metcodes::grib2
