#include "codec/bufr/subset_values.h"

#include <cmath>
#include <iomanip>
#include <optional>

namespace metcodes {
namespace {

[[noreturn]] void refuse(const DataField& field, const std::string& holds) {
  throw Misfit(field.index, concat(field.step.descriptor.text(), " holds ", holds));
}

[[noreturn]] void refuse_number(const DataField& field, long double least, long double most) {
  const std::string_view unit = field.step.op == Op::value ? field.plan.element(field.step).unit : "";
  refuse(field, concat(std::setprecision(15), least, " to ", most, unit.empty() ? "" : " ", unit));
}

std::optional<std::string> as_latin1(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto lead = static_cast<unsigned char>(text[at]);
    if (lead >= 0x80 && ((lead & 0xFE) != 0xC2 || at + 1 == text.size())) return std::nullopt;
    result += static_cast<char>(lead < 0x80 ? lead : lead << 6 | (text[++at] & 0x3F));
  }
  return result;
}

}  // namespace

std::uint64_t raw_number_slowly(double value, const DataField& field) {
  const Encoding& encoding = field.encoding;
  if (std::isnan(value)) return all_ones(encoding.width);
  if (encoding.width == 0) refuse(field, "no value here, by operator 2 21");
  const auto most = static_cast<long double>(all_ones(encoding.width) - (encoding.never_missing ? 0 : 1));
  const long double raw =
      std::floor((static_cast<long double>(value) * encoding.divisor - encoding.addend) / encoding.multiplier + 0.5L);
  if (raw >= 0 && raw <= most) return static_cast<std::uint64_t>(raw);
  const long double largest = (most * encoding.multiplier + encoding.addend) / encoding.divisor;
  // A double can't tell the last figures of a very wide element apart.
  if (value == static_cast<double>(largest)) return static_cast<std::uint64_t>(most);
  refuse_number(field, encoding.addend / encoding.divisor, largest);
}

std::uint64_t raw_reference(double value, const DataField& field) {
  if (std::isnan(value)) refuse(field, "a number that can't be missing");
  const double sign_bit = std::ldexp(1, field.encoding.width - 1);
  if (!(std::abs(value) < sign_bit)) refuse_number(field, 1 - sign_bit, sign_bit - 1);
  return static_cast<std::uint64_t>(std::abs(value)) | (value < 0 ? static_cast<std::uint64_t>(sign_bit) : 0);
}

void append_text(const SubsetValues& values, const DataField& field, std::string& out) {
  const std::size_t size = field.encoding.width / 8, end = out.size() + size;
  const double number = values.numbers[field.index];
  if (std::isnan(number)) return out.resize(end, '\xFF');
  const std::string& text = values.texts[static_cast<std::size_t>(number)];
  if (text.size() <= size) {
    out += text;
  } else {
    const std::optional<std::string> shorter = as_latin1(text);
    if (!shorter || shorter->size() > size)
      refuse(field, concat("0 to ", size, shorter ? " characters" : " bytes of UTF-8"));
    out += *shorter;
  }
  out.resize(end, ' ');
}

}  // namespace metcodes
