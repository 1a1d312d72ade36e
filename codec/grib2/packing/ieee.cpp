// Template 5.4: floating-point values.
#include <algorithm>

#include "codec/grib2/packing/templates.h"
#include "codec/grib2/packing/writing.h"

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

template <typename Stored, typename Bits>
void store(std::span<const double> values, std::uint8_t* out) {
  for (const double value : values) {
    if (std::abs(value) > std::numeric_limits<Stored>::max() && !std::isinf(value))
      fail("its value ", value, " does not fit a float of 32 bits; set BITS=64");
    const auto bits = std::bit_cast<Bits>(static_cast<Stored>(value));
    for (int shift = 8 * sizeof bits - 8; shift >= 0; shift -= 8) *out++ = static_cast<std::uint8_t>(bits >> shift);
  }
}

bool are_floats(FieldValues& values) {
  bool all = true;
  if (values.type == FieldValues::Type::float32) return all;
  values.visit([&](std::span<double> piece) {
    return all = std::all_of(piece.begin(), piece.end(), [](double value) {
             return !std::isfinite(value) || (std::abs(value) <= FLT_MAX && static_cast<float>(value) == value);
           });
  });
  return all;
}

}  // namespace

std::unique_ptr<Unpacker> unpack_ieee(PackedField& field) {
  if (field.section.u8(12) == 1) return std::make_unique<IeeeUnpacker<float, std::uint32_t>>(field);
  return std::make_unique<IeeeUnpacker<double, std::uint64_t>>(field);
}

void pack_ieee(FieldDraft& draft, std::optional<int> bits) {
  const std::size_t size = bits ? *bits / 8 : are_floats(draft.values) ? sizeof(float) : sizeof(double);
  draft.section.set(10, 2, 4);
  draft.section.set(12, 1, size == sizeof(float) ? 1 : 2);
  draft.out.data_size = draft.count * size;
  draft.out.write_data = [present = PresentValues(draft), size](const ByteSink& sink) {
    std::vector<std::uint8_t> bytes;
    present.visit_present([&](std::span<const double> values) {
      bytes.resize(values.size() * size);
      (size == sizeof(float) ? store<float, std::uint32_t> : store<double, std::uint64_t>)(values, bytes.data());
      sink(bytes);
    });
  };
}

}  // namespace metcodes::grib2
