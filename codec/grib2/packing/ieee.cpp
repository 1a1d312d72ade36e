// Template 5.4: floating-point values.
#include "codec/grib2/packing/templates.h"

namespace metcodes::grib2 {
namespace {

template <typename Stored, typename Bits>
class IeeeUnpacker final : public Unpacker {
 public:
  explicit IeeeUnpacker(PackedField& field) : bytes_(std::move(field.data)) {
    if (bytes_.size() / sizeof(Stored) < field.count)
      fail("its data section has ", bytes_.size(), " octets, too few for ", field.count, " values");
  }

  using Unpacker::read;
  void read(std::uint64_t first, std::span<double> out) override {
    const Bytes bytes = bytes_.view(first * sizeof(Stored), out.size() * sizeof(Stored));
    for (std::size_t i = 0; i < out.size(); ++i)
      out[i] = std::bit_cast<Stored>(static_cast<Bits>(big_endian(bytes, i * sizeof(Stored), sizeof(Stored))));
  }

 private:
  PagedBytes bytes_;
};

}  // namespace

std::unique_ptr<Unpacker> unpack_ieee(PackedField& field) {
  if (field.section.u8(12) == 1) return std::make_unique<IeeeUnpacker<float, std::uint32_t>>(field);
  return std::make_unique<IeeeUnpacker<double, std::uint64_t>>(field);
}

}  // namespace metcodes::grib2
