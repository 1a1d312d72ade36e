#include "codec/grib2/packing/kernels.h"

#include <array>

#include "codec/io/unpack.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/grib2/packing/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace metcodes::grib2::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename Value>
HWY_INLINE void scale(const Scaling& scaling, const std::int32_t* codes, std::span<Value> out) {
  std::size_t done = 0;
#if HWY_HAVE_FLOAT64
  const hn::ScalableTag<double> doubles;
  const hn::Rebind<std::int32_t, decltype(doubles)> integers;
  const hn::Rebind<Value, decltype(doubles)> values;
  const auto reference = hn::Set(doubles, scaling.reference), binary = hn::Set(doubles, scaling.binary),
             decimal = hn::Set(doubles, scaling.decimal), missing = hn::Set(doubles, kMissingCode<std::int32_t>),
             not_a_number = hn::Set(doubles, std::numeric_limits<double>::quiet_NaN());
  for (const std::size_t lanes = hn::Lanes(doubles); done + lanes <= out.size(); done += lanes) {
    const auto code = hn::PromoteTo(doubles, hn::LoadU(integers, codes + done));
    const auto value = hn::IfThenElse(hn::Eq(code, missing), not_a_number,
                                      hn::Mul(hn::Add(reference, hn::Mul(code, binary)), decimal));
    if constexpr (std::is_same_v<Value, double>)
      hn::StoreU(value, values, out.data() + done);
    else
      hn::StoreU(hn::DemoteTo(values, value), values, out.data() + done);
  }
#endif
  scale_codes_scalar(scaling, codes + done, out.subspan(done));
}

void scale_floats(const Scaling& scaling, const std::int32_t* codes, std::span<float> out) {
  scale(scaling, codes, out);
}
void scale_doubles(const Scaling& scaling, const std::int32_t* codes, std::span<double> out) {
  scale(scaling, codes, out);
}

// The compiler turns the plain loops below into the vector instructions of each target.
template <unsigned Width>
HWY_INLINE void split(const std::uint8_t* HWY_RESTRICT from, std::size_t count, std::uint8_t* HWY_RESTRICT out) {
  constexpr unsigned kFields = 8 / Width;
  for (std::size_t i = 0; i < count; ++i)
    for (unsigned field = 0; field < kFields; ++field)
      out[i * kFields + field] = static_cast<std::uint8_t>(from[i] >> (8 - Width * (field + 1)) & all_ones(Width));
}

void split_octets(Bytes from, unsigned width, std::uint8_t* out) {
  if (width == 1) split<1>(from.data(), from.size(), out);
  if (width == 2) split<2>(from.data(), from.size(), out);
  if (width == 4) split<4>(from.data(), from.size(), out);
  if (width == 8) split<8>(from.data(), from.size(), out);
}

template <typename Value>
HWY_INLINE void reverse(const Value* HWY_RESTRICT from, std::size_t count, Value* HWY_RESTRICT out) {
  for (std::size_t i = 0; i < count; ++i) out[i] = from[count - 1 - i];
}

void reverse_octets(const std::uint8_t* from, std::span<std::uint8_t> out) { reverse(from, out.size(), out.data()); }
void reverse_floats(const float* from, std::span<float> out) { reverse(from, out.size(), out.data()); }
void reverse_doubles(const double* from, std::span<double> out) { reverse(from, out.size(), out.data()); }

#if HWY_TARGET == HWY_SCALAR
std::size_t add_vectors(const std::uint8_t* /*filtered*/, const std::uint8_t* /*above*/, unsigned /*pixel_octets*/,
                        std::span<std::uint8_t> /*out*/) {
  return 0;
}
#else
// Returns how many octets it wrote.
std::size_t add_vectors(const std::uint8_t* filtered, const std::uint8_t* above, unsigned pixel_octets,
                        std::span<std::uint8_t> out) {
  constexpr unsigned kLanes = 16;
  const hn::Full128<std::uint8_t> octets;
  std::size_t done = 0;
  if (above != nullptr) {
    for (; done + kLanes <= out.size(); done += kLanes)
      hn::StoreU(hn::LoadU(octets, filtered + done) + hn::LoadU(octets, above + done), octets, out.data() + done);
  } else if (kLanes % pixel_octets == 0) {
    std::array<std::uint8_t, kLanes> order;
    for (unsigned i = 0; i < kLanes; ++i) order[i] = kLanes - pixel_octets + i % pixel_octets;
    const auto last_pixel = hn::LoadU(octets, order.data());
    for (auto left = hn::Zero(octets); done + kLanes <= out.size(); done += kLanes) {
      auto sums = hn::LoadU(octets, filtered + done);
      if (pixel_octets == 1) sums = sums + hn::ShiftLeftBytes<1>(octets, sums);
      if (pixel_octets <= 2) sums = sums + hn::ShiftLeftBytes<2>(octets, sums);
      sums = sums + hn::ShiftLeftBytes<4>(octets, sums);
      sums = sums + hn::ShiftLeftBytes<8>(octets, sums);
      hn::StoreU(sums + left, octets, out.data() + done);
      left = left + hn::TableLookupBytes(sums, last_pixel);
    }
  }
  return done;
}
#endif

std::uint64_t population(Bytes bytes) {
  std::uint64_t count = 0;
  std::size_t at = 0;
  for (std::uint64_t word = 0; at + sizeof word <= bytes.size(); at += sizeof word) {
    std::memcpy(&word, bytes.data() + at, sizeof word);
    count += __builtin_popcountll(word);
  }
  for (; at < bytes.size(); ++at) count += __builtin_popcount(bytes[at]);
  return count;
}

}  // namespace metcodes::grib2::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace metcodes::grib2 {
namespace {

void unpack_through_words(Bytes bytes, std::uint64_t position, unsigned width, std::span<std::uint8_t> out) {
  std::array<std::uint32_t, 1024> words;
  for (std::size_t done = 0; done < out.size(); done += words.size()) {
    const std::size_t count = std::min(words.size(), out.size() - done);
    unpack_bits(bytes, position + done * width, width, std::span(words).first(count));
    std::copy_n(words.data(), count, out.data() + done);
  }
}

}  // namespace

HWY_EXPORT(scale_floats);
HWY_EXPORT(scale_doubles);
HWY_EXPORT(split_octets);
HWY_EXPORT(reverse_octets);
HWY_EXPORT(reverse_floats);
HWY_EXPORT(reverse_doubles);
HWY_EXPORT(add_vectors);
HWY_EXPORT(population);

void scale_codes(const Scaling& scaling, const std::int32_t* codes, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(scale_floats)(scaling, codes, out);
}

void scale_codes(const Scaling& scaling, const std::int32_t* codes, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(scale_doubles)(scaling, codes, out);
}

void unpack_octets(Bytes bytes, std::uint64_t position, unsigned width, std::span<std::uint8_t> out) {
  if (8 % width != 0 || position % width != 0) return unpack_through_words(bytes, position, width, out);
  const std::size_t per_octet = 8 / width;
  const std::size_t head = std::min<std::size_t>((8 - position % 8) % 8 / width, out.size());
  const std::size_t octets = (out.size() - head) / per_octet, tail = head + octets * per_octet;
  unpack_through_words(bytes, position, width, out.first(head));
  HWY_DYNAMIC_DISPATCH(split_octets)(bytes.subspan((position + 7) / 8, octets), width, out.data() + head);
  unpack_through_words(bytes, position + tail * width, width, out.subspan(tail));
}

void copy_reversed(const std::uint8_t* from, std::span<std::uint8_t> out) {
  HWY_DYNAMIC_DISPATCH(reverse_octets)(from, out);
}
void copy_reversed(const float* from, std::span<float> out) { HWY_DYNAMIC_DISPATCH(reverse_floats)(from, out); }
void copy_reversed(const double* from, std::span<double> out) { HWY_DYNAMIC_DISPATCH(reverse_doubles)(from, out); }

void add_neighbours(const std::uint8_t* filtered, const std::uint8_t* above, unsigned pixel_octets,
                    std::span<std::uint8_t> out) {
  for (std::size_t i = HWY_DYNAMIC_DISPATCH(add_vectors)(filtered, above, pixel_octets, out); i < out.size(); ++i)
    out[i] = filtered[i] + (above != nullptr ? above[i] : i >= pixel_octets ? out[i - pixel_octets] : 0);
}

std::uint64_t count_ones(Bytes bytes) { return HWY_DYNAMIC_DISPATCH(population)(bytes); }

}  // namespace metcodes::grib2
#endif
