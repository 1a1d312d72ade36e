#include "codec/grib2/packing/writing_kernels.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/grib2/packing/writing_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace metcodes::grib2::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename Number>
HWY_INLINE void convert(const Number* numbers, double no_data, std::span<double> out) {
  std::size_t done = 0;
#if HWY_HAVE_FLOAT64
  const hn::ScalableTag<double> doubles;
  const hn::Rebind<Number, decltype(doubles)> stored;
  const auto load = [&](const Number* from) HWY_ATTR {
    if constexpr (std::is_same_v<Number, double>)
      return hn::LoadU(doubles, from);
    else if constexpr (std::is_same_v<Number, float>)
      return hn::PromoteTo(doubles, hn::LoadU(stored, from));
    else
      return hn::PromoteTo(doubles,
                           hn::PromoteTo(hn::Rebind<std::int32_t, decltype(doubles)>(), hn::LoadU(stored, from)));
  };
  const auto marker = hn::Set(doubles, no_data), missing = hn::Set(doubles, NAN);
  for (const std::size_t lanes = hn::Lanes(doubles); done + lanes <= out.size(); done += lanes) {
    const auto value = load(numbers + done);
    hn::StoreU(hn::IfThenElse(hn::Eq(value, marker), missing, value), doubles, out.data() + done);
  }
#endif
  for (; done < out.size(); ++done) out[done] = numbers[done] == no_data ? NAN : static_cast<double>(numbers[done]);
}

void convert_octets(const std::uint8_t* from, double no_data, std::span<double> out) { convert(from, no_data, out); }
void convert_floats(const float* from, double no_data, std::span<double> out) { convert(from, no_data, out); }
void convert_doubles(const double* from, double no_data, std::span<double> out) { convert(from, no_data, out); }

// Returns how many values it took.
template <bool WithGrain>
HWY_INLINE std::size_t widen(std::span<const double> values, Spread& spread) {
  std::size_t done = 0;
#if HWY_HAVE_FLOAT64
  const hn::ScalableTag<double> doubles;
  const hn::RebindToUnsigned<decltype(doubles)> words;
  const std::size_t lanes = hn::Lanes(doubles);
  const auto infinity = hn::Set(doubles, HUGE_VAL), zero = hn::Zero(doubles);
  auto least = infinity, most = hn::Neg(infinity), grain = infinity;
  std::uint64_t count = 0;
  for (; done + lanes <= values.size(); done += lanes) {
    const auto value = hn::LoadU(doubles, values.data() + done);
    const auto is_present = hn::Eq(value, value);
    count += hn::CountTrue(doubles, is_present);
    least = hn::Min(least, hn::IfThenElse(is_present, value, infinity));
    most = hn::Max(most, hn::IfThenElse(is_present, value, hn::Neg(infinity)));
    if constexpr (WithGrain) {
      // Without its lowest bit, a power of two would be another one; it must be zero.
      const auto size = hn::Abs(value);
      const auto bits = hn::BitCast(words, size);
      const auto is_power = hn::Eq(size, hn::And(size, infinity));
      const auto rest = hn::IfThenZeroElse(is_power, hn::BitCast(doubles, bits & (bits - hn::Set(words, 1))));
      const auto lowest = hn::Sub(size, rest);
      grain = hn::Min(grain, hn::IfThenElse(hn::Gt(lowest, zero), lowest, infinity));
    }
  }
  spread = {spread.count + count, std::min(spread.least, hn::GetLane(hn::MinOfLanes(doubles, least))),
            std::max(spread.most, hn::GetLane(hn::MaxOfLanes(doubles, most))),
            std::min(spread.grain, hn::GetLane(hn::MinOfLanes(doubles, grain)))};
#endif
  return done;
}

std::size_t widen_vectors(std::span<const double> values, bool with_grain, Spread& spread) {
  return with_grain ? widen<true>(values, spread) : widen<false>(values, spread);
}

std::size_t quantise_vectors(const Quantisation& rule, std::span<const double> values, std::uint32_t* out) {
  std::size_t done = 0;
#if HWY_HAVE_FLOAT64
  const hn::ScalableTag<double> doubles;
  const hn::RebindToUnsigned<decltype(doubles)> words;
  const hn::Rebind<std::uint32_t, decltype(doubles)> codes;
  const auto decimal = hn::Set(doubles, descale(1, -rule.decimal_factor)), reference = hn::Set(doubles, rule.reference),
             binary = hn::Set(doubles, std::ldexp(1.0, -rule.binary_factor)),
             largest = hn::Set(doubles, static_cast<double>(all_ones(rule.width)));
  const auto rounder = hn::Set(doubles, 0x1p52);  // the sum has the nearest integer in its low bits
  for (const std::size_t lanes = hn::Lanes(doubles); done + lanes <= values.size(); done += lanes) {
    const auto code = hn::Mul(hn::Sub(hn::Mul(hn::LoadU(doubles, values.data() + done), decimal), reference), binary);
    const auto sum = hn::Add(hn::Min(hn::Max(code, hn::Zero(doubles)), largest), rounder);
    hn::StoreU(hn::TruncateTo(codes, hn::BitCast(words, sum)), codes, out + done);
  }
#endif
  return done;
}

// The compiler turns the plain loops below into the vector instructions of each target.
template <unsigned Width>
HWY_INLINE void join(const std::uint32_t* HWY_RESTRICT codes, std::size_t octets, std::uint8_t* HWY_RESTRICT out) {
  constexpr unsigned kFields = 8 / Width;
  for (std::size_t i = 0; i < octets; ++i) {
    std::uint32_t octet = 0;
    for (unsigned field = 0; field < kFields; ++field) octet = octet << Width | codes[i * kFields + field];
    out[i] = static_cast<std::uint8_t>(octet);
  }
}

HWY_INLINE void split(const std::uint32_t* HWY_RESTRICT codes, std::size_t count, std::uint8_t* HWY_RESTRICT out) {
  for (std::size_t i = 0; i < count; ++i) {
    out[2 * i] = static_cast<std::uint8_t>(codes[i] >> 8);
    out[2 * i + 1] = static_cast<std::uint8_t>(codes[i]);
  }
}

// Appends `Group` codes at a time, which with the 7 bits that may come before them fill at most a word.
template <unsigned Group>
HWY_INLINE std::size_t append(std::span<const std::uint32_t> codes, unsigned width, std::uint8_t* out, unsigned used) {
  std::uint64_t pending = *out >> (8 - used);
  std::size_t done = 0;
  for (; done + Group <= codes.size(); done += Group) {
    std::uint64_t group = 0;
    for (unsigned i = 0; i < Group; ++i) group = group << width | codes[done + i];
    pending = pending << (Group * width) | group;
    used += Group * width;
    const std::uint64_t word = pending << (64 - used);
    const std::uint64_t stored = std::endian::native == std::endian::little ? __builtin_bswap64(word) : word;
    std::memcpy(out, &stored, sizeof stored);
    out += used / 8;
    used %= 8;
  }
  return done;
}

// Returns how many codes it wrote: all, if `one_by_one`.
std::size_t append_codes(std::span<const std::uint32_t> codes, unsigned width, std::uint8_t* out, unsigned used,
                         bool one_by_one) {
  if (one_by_one || width > 28) return append<1>(codes, width, out, used);
  if (used == 0 && 16 % width == 0) {
    const std::size_t octets = codes.size() * width / 8;
    if (width == 1) join<1>(codes.data(), octets, out);
    if (width == 2) join<2>(codes.data(), octets, out);
    if (width == 4) join<4>(codes.data(), octets, out);
    if (width == 8) join<8>(codes.data(), octets, out);
    if (width == 16) split(codes.data(), codes.size(), out);
    return octets * 8 / width;
  }
  return width <= 14 ? append<4>(codes, width, out, used) : append<2>(codes, width, out, used);
}

}  // namespace metcodes::grib2::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace metcodes::grib2 {

HWY_EXPORT(convert_octets);
HWY_EXPORT(convert_floats);
HWY_EXPORT(convert_doubles);
HWY_EXPORT(widen_vectors);
HWY_EXPORT(quantise_vectors);
HWY_EXPORT(append_codes);

void to_doubles(const std::uint8_t* numbers, double no_data, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(convert_octets)(numbers, no_data, out);
}

void to_doubles(const float* numbers, double no_data, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(convert_floats)(numbers, no_data, out);
}

void to_doubles(const double* numbers, double no_data, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(convert_doubles)(numbers, no_data, out);
}

void widen_spread_scalar(std::span<const double> values, bool with_grain, Spread& spread) {
  for (const double value : values) {
    if (std::isnan(value)) continue;
    spread = {spread.count + 1, std::min(spread.least, value), std::max(spread.most, value), spread.grain};
    if (!with_grain || value == 0 || std::isinf(value)) continue;
    int exponent = 0;
    const auto digits = static_cast<std::uint64_t>(std::ldexp(std::frexp(std::abs(value), &exponent), DBL_MANT_DIG));
    spread.grain = std::min(spread.grain, std::ldexp(1.0, exponent - DBL_MANT_DIG + std::countr_zero(digits)));
  }
}

void widen_spread(std::span<const double> values, bool with_grain, Spread& spread) {
  const std::size_t done = HWY_DYNAMIC_DISPATCH(widen_vectors)(values, with_grain, spread);
  widen_spread_scalar(values.subspan(done), with_grain, spread);
}

void quantise_scalar(const Quantisation& rule, std::span<const double> values, std::uint32_t* out) {
  const double decimal = descale(1, -rule.decimal_factor), binary = std::ldexp(1.0, -rule.binary_factor);
  const auto largest = static_cast<double>(all_ones(rule.width));
  for (const double value : values)
    *out++ =
        static_cast<std::uint32_t>(std::rint(std::clamp((value * decimal - rule.reference) * binary, 0.0, largest)));
}

void quantise(const Quantisation& rule, std::span<const double> values, std::uint32_t* out) {
  const std::size_t done = HWY_DYNAMIC_DISPATCH(quantise_vectors)(rule, values, out);
  if (done < values.size()) quantise_scalar(rule, values.subspan(done), out + done);
}

void clear_missing(std::span<const double> values, std::uint64_t first, std::span<std::uint8_t> bitmap) {
  for (std::size_t done = 0; done < values.size();) {
    const std::uint64_t bit = first + done;
    const std::size_t room = 8 - bit % 8, count = std::min(room, values.size() - done);
    unsigned missing = 0;
    if (count == 8)
      for (unsigned i = 0; i < 8; ++i) missing |= unsigned{std::isnan(values[done + i])} << (7 - i);
    else
      for (unsigned i = 0; i < count; ++i) missing |= unsigned{std::isnan(values[done + i])} << (room - 1 - i);
    bitmap[bit / 8] &= ~missing;
    done += count;
  }
}

std::span<double> drop_missing(std::span<double> values) {
  std::size_t kept = 0;
  for (const double value : values) {
    values[kept] = value;
    kept += std::isnan(value) ? 0 : 1;
  }
  return values.first(kept);
}

void CodeWriter::put(std::span<const std::uint32_t> codes, unsigned width) {
  if (width == 0) return;
  bytes_.resize(std::max(bytes_.size(), (position_ + codes.size() * width) / 8 + kSlack));
  for (const bool one_by_one : {false, true}) {
    const std::size_t done =
        HWY_DYNAMIC_DISPATCH(append_codes)(codes, width, bytes_.data() + position_ / 8, position_ % 8, one_by_one);
    position_ += done * width;
    codes = codes.subspan(done);
  }
}

void CodeWriter::drop_whole_octets() {
  if (position_ % 8 != 0) bytes_[0] = bytes_[position_ / 8];
  position_ %= 8;
}

std::vector<std::uint8_t> CodeWriter::finish() && {
  bytes_.resize((position_ + 7) / 8);
  return std::move(bytes_);
}

}  // namespace metcodes::grib2
#endif
