#include "codec/io/unpack_numbers.h"

#include <algorithm>
#include <array>
#include <limits>

#include "codec/io/bit_reader.h"
#include "codec/io/unpack.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/io/unpack_numbers.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace metcodes::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// `count` is a multiple of 4, and each field is below 2^31.
void scale_fields(const std::uint32_t* fields, std::size_t count, unsigned width, const Scaling& scaling, double* out) {
#if HWY_HAVE_FLOAT64
  const hn::CappedTag<double, 4> reals;
  const hn::Rebind<std::int32_t, decltype(reals)> wholes;
  const auto mark = [&](std::uint64_t field) {
    return hn::Set(reals, scaling.all_ones_is_missing ? static_cast<double>(field) : -1);
  };
  const auto base = hn::Set(reals, scaling.base), ones = mark(all_ones(width)), other = mark(scaling.also_missing);
  const auto multiplier = hn::Set(reals, scaling.multiplier), divisor = hn::Set(reals, scaling.divisor);
  const auto nan = hn::Set(reals, std::numeric_limits<double>::quiet_NaN());
  const bool divides = scaling.divisor != 1;
  for (std::size_t at = 0; at < count; at += hn::Lanes(reals)) {
    const auto field = hn::PromoteTo(reals, hn::LoadU(wholes, reinterpret_cast<const std::int32_t*>(fields) + at));
    const auto sum = hn::Mul(hn::Add(field, base), multiplier);
    const auto is_missing = hn::Or(hn::Eq(field, ones), hn::Eq(field, other));
    hn::StoreU(hn::IfThenElse(is_missing, nan, divides ? hn::Div(sum, divisor) : sum), reals, out + at);
  }
#else
  for (std::size_t at = 0; at < count; ++at) out[at] = scaling.number(fields[at], width);
#endif
}

}  // namespace metcodes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace metcodes {

HWY_EXPORT(scale_fields);

void unpack_numbers_scalar(Bytes bytes, std::uint64_t position, unsigned width, const Scaling& scaling,
                           std::span<double> out) {
  for (double& value : out) {
    value = scaling.number(read_bits(bytes, position, width), width);
    position += width;
  }
}

void unpack_numbers(Bytes bytes, std::uint64_t position, unsigned width, const Scaling& scaling,
                    std::span<double> out) {
  constexpr unsigned kWidestSigned = 31;
  constexpr std::size_t kLanes = 4;
  std::array<std::uint32_t, 1024> fields;
  while (width <= kWidestSigned && out.size() >= 2 * kLanes) {
    const std::size_t count = std::min(out.size() / kLanes * kLanes, fields.size());
    unpack_bits(bytes, position, width, std::span(fields).first(count));
    HWY_DYNAMIC_DISPATCH(scale_fields)(fields.data(), count, width, scaling, out.data());
    position += count * width;
    out = out.subspan(count);
  }
  unpack_numbers_scalar(bytes, position, width, scaling, out);
}

}  // namespace metcodes
#endif
