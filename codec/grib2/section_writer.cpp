#include "codec/grib2/section_writer.h"

#include <algorithm>
#include <array>

namespace metcodes::grib2 {
namespace {

std::uint64_t checked_magnitude(double magnitude, unsigned width, double value, std::string_view what) {
  if (!(magnitude >= 0 && magnitude <= static_cast<double>(all_ones(width))))
    fail(what, " comes to ", value, ", which does not fit GRIB2's ", (width + 7) / 8, " octets");
  return static_cast<std::uint64_t>(magnitude);
}

}  // namespace

void put_big_endian(std::uint64_t value, std::span<std::uint8_t> out) {
  for (std::size_t i = out.size(); i-- > 0; value >>= 8) out[i] = static_cast<std::uint8_t>(value);
}

void SectionWriter::set(std::size_t octet, std::size_t count, double value, std::string_view what) {
  set_bits(octet, count, checked_magnitude(std::round(value), 8 * count, value, what));
}

void SectionWriter::set_signed(std::size_t octet, std::size_t count, double value, std::string_view what) {
  const unsigned width = 8 * count - 1;
  const std::uint64_t sign = std::round(value) < 0 ? 1 : 0;
  set_bits(octet, count, sign << width | checked_magnitude(std::abs(std::round(value)), width, value, what));
}

void SectionWriter::set_scaled(std::size_t octet, std::optional<double> value, std::string_view what) {
  if (!value) return set_missing(octet, 5);
  constexpr int kMostDecimals = 126;
  constexpr double kFull = 2e8, kRounding = 1e-12;  // with one more digit, it would not fit
  const auto is_whole = [](double number) {
    return std::abs(number - std::round(number)) <= kRounding * std::abs(number);
  };
  int factor = 0;
  while (factor < kMostDecimals && !is_whole(descale(*value, -factor)) && std::abs(descale(*value, -factor)) < kFull)
    ++factor;
  set(octet, 1, factor);
  set_signed(octet + 1, 4, descale(*value, -factor), what);
}

void SectionWriter::set_bytes(std::size_t octet, Bytes bytes) {
  bytes_.resize(std::max(bytes_.size(), octet - 1 + bytes.size()), 0xff);
  std::copy(bytes.begin(), bytes.end(), bytes_.data() + octet - 1);
}

void SectionWriter::set_bits(std::size_t octet, std::size_t count, std::uint64_t bits) {
  std::array<std::uint8_t, sizeof bits> octets{};
  put_big_endian(bits, octets);
  set_bytes(octet, Bytes(octets).last(count));
}

Section SectionWriter::finish() const {
  std::vector<std::uint8_t> bytes = bytes_;
  put_big_endian(bytes.size(), std::span(bytes).first(4));
  return Section(std::move(bytes));
}

}  // namespace metcodes::grib2
