#include "codec/grib2/packing/quantisation.h"

#include <algorithm>

#include "codec/grib2/packing/scaling.h"

namespace metcodes::grib2 {
namespace {

constexpr unsigned kWidest = 32;
// Readers that compute in 32-bit floats need 2^E and 10^D to be such.
constexpr int kFinestBinary = -126, kMostDecimals = 30;

float float_below(double value) {
  const auto nearest = static_cast<float>(value);
  return nearest > value ? std::nextafter(nearest, -HUGE_VALF) : nearest;
}

// Encoders and readers take the reference value of a constant field unscaled, so it has no factors.
std::optional<Quantisation> as_constant(const Spread& spread) {
  if (spread.count == 0) return Quantisation{};
  if (spread.least != spread.most || !spread.is_in_reach() || float_below(spread.least) != spread.least)
    return std::nullopt;
  return Quantisation{static_cast<float>(spread.least)};
}

// `least` and `most` are values times 10^D.
std::optional<Quantisation> covering(double least, double most, int binary_factor, int decimal_factor) {
  if (least < -FLT_MAX || most > FLT_MAX || binary_factor < kFinestBinary) return std::nullopt;
  const float reference = float_below(least);
  const double largest = std::nearbyint(std::ldexp(most - reference, -binary_factor));
  if (largest > static_cast<double>(all_ones(kWidest))) return std::nullopt;
  const auto width = static_cast<unsigned>(std::bit_width(static_cast<std::uint64_t>(largest)));
  return Quantisation{reference, binary_factor, decimal_factor, std::max(width, 1U)};
}

// Whether each value is the float that a reader makes of the nearest integer.
bool keeps_all(const Quantisation& rule, FieldValues& values) {
  const Scaling scaling{rule.reference, 1, descale(1, rule.decimal_factor)};
  const double multiplier = descale(1, -rule.decimal_factor);
  bool kept = true;
  values.visit([&](std::span<double> piece) {
    return kept = std::all_of(piece.begin(), piece.end(), [&](double value) {
             const double read = scaling.apply(std::rint(value * multiplier - scaling.reference));
             return std::isnan(value) || static_cast<float>(read) == value;
           });
  });
  return kept;
}

}  // namespace

bool Quantisation::is_finer_than_float() const {
  const double least = std::ldexp(reference, -binary_factor), most = least + static_cast<double>(all_ones(width));
  return std::max(std::abs(least), std::abs(most)) > 1 << FLT_MANT_DIG;
}

std::optional<Quantisation> quantise_to_bits(const Spread& spread, FieldValues::Type type, unsigned bits) {
  if (const auto constant = as_constant(spread)) return constant;
  if (!spread.is_in_reach()) return std::nullopt;
  const double range = spread.most - float_below(spread.least);
  const int finest = type == FieldValues::Type::integer ? 0 : kFinestBinary;
  for (int factor = std::max(finest, std::ilogb(range) - static_cast<int>(bits));; ++factor) {
    if (const auto rule = covering(spread.least, spread.most, factor, 0); rule && rule->width <= bits)
      return Quantisation{rule->reference, factor, 0, bits};
  }
}

std::optional<Quantisation> quantise_to_decimals(const Spread& spread, int decimals) {
  if (std::abs(decimals) > kMostDecimals)
    fail("the option DECIMALS is ", decimals, ", but must be from ", -kMostDecimals, " to ", kMostDecimals);
  if (spread.count == 0) return Quantisation{};
  // Halves may go either way when they are packed, so both ends make room for them.
  return covering(std::ceil(descale(spread.least, -decimals) - 0.5), std::floor(descale(spread.most, -decimals) + 0.5),
                  0, decimals);
}

std::optional<Quantisation> quantise_without_loss(const Spread& spread, FieldValues& values, unsigned widest) {
  if (const auto constant = as_constant(spread)) return constant;
  if (!spread.is_in_reach()) return std::nullopt;
  const int grain = std::isinf(spread.grain) ? 0 : std::ilogb(spread.grain);
  const auto binary = covering(spread.least, spread.most, grain, 0);
  // Tenths or hundredths take far more bits in binary. Readers differ in the last bit of a double that they make of
  // one.
  if (values.type != FieldValues::Type::float32) return binary;
  const unsigned to_beat = std::min(binary ? binary->width : kWidest + 1, widest + 1);
  for (int decimals = 1; grain < 0 && decimals <= kMostDecimals; ++decimals) {
    const auto decimal = quantise_to_decimals(spread, decimals);
    if (!decimal || decimal->width >= to_beat) break;
    // Steps near those of a float would fit any values, and give other readers' doubles digits of their own.
    constexpr int kSpareBits = 3;
    const bool is_chance = to_beat <= widest && decimal->width + kSpareBits > to_beat;
    if (!is_chance && keeps_all(*decimal, values)) return decimal;
  }
  return binary;
}

}  // namespace metcodes::grib2
