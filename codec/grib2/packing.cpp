#include "codec/grib2/packing.h"

#include <array>
#include <cfloat>

#include "codec/grib2/packing/scaling.h"
#include "codec/grib2/packing/templates.h"

namespace metcodes::grib2 {
namespace {

// ecCodes and g2c write the reference value of a constant field unscaled. Others keep to regulation 92.9.4.
std::string doubt_about_constant(const Scaling& scaling) {
  if (scaling.reference == 0 || scaling.decimal == 1) return {};
  return concat("it is constant and has a decimal scale factor, which producers use in two ways: it is read as ",
                static_cast<float>(scaling.reference), ", as in ecCodes, but may mean ",
                static_cast<float>(scaling.reference * scaling.decimal));
}

void inspect_scaled(const Field& field, PackingInfo& info) {
  const Scaling scaling = read_scaling(field.representation);
  if (scaling.width == 0) {
    info.may_be_figures = scaling.reference >= 0 && scaling.reference <= 255 && std::fmod(scaling.reference, 1) == 0;
    info.doubt = doubt_about_constant(scaling);
    return;
  }
  constexpr double kFloatSteps = 1 << FLT_MANT_DIG;
  const double step = scaling.binary * scaling.decimal, least = scaling.apply(0);
  const double largest =
      std::max(std::abs(least), std::abs(scaling.apply(static_cast<double>(all_ones(scaling.width)))));
  info.needs_double = largest > step * kFloatSteps || largest > FLT_MAX || step < FLT_MIN;
  info.may_be_figures = least > -0.5 && least < 255.5 && std::abs(least - std::round(least)) <= step / 2;
}

// Its width is that of the groups' references, so it says nothing of whether the field is constant.
void inspect_complex(const Field& field, PackingInfo& info) {
  const Section& section = field.representation;
  inspect_scaled(field, info);
  info.doubt = is_constant_complex(section, field.data.length) ? doubt_about_constant(read_scaling(section)) : "";
}

// The groups' references may be narrower than the values, which the first values of a differenced field are not.
void inspect_differenced(const Field& field, PackingInfo& info) {
  inspect_complex(field, info);
  if (field.representation.u8(49) > 3 && field.representation.u32(32) != 0) info.needs_double = true;
}

void inspect_jpeg2000(const Field& field, PackingInfo& info) {
  inspect_scaled(field, info);
  constexpr int kLossy = 1;  // code table 5.40
  if (field.representation.u8(22) == kLossy) info.may_be_figures = false;
}

void inspect_ieee(const Field& field, PackingInfo& info) {
  const int precision = field.representation.u8(12);  // code table 5.7
  if (precision != 1 && precision != 2) fail("its floating-point values are neither of 32 nor of 64 bits");
  info.needs_double = precision == 2;
}

void inspect_logarithmic(const Field& field, PackingInfo& info) {
  inspect_scaled(field, info);
  const Scaling scaling = read_scaling(field.representation);
  const double largest =
      scaling.width == 0 ? scaling.reference : scaling.apply(static_cast<double>(all_ones(scaling.width)));
  if (std::max(largest, -scaling.apply(0)) > -std::log(FLT_MIN)) info.needs_double = true;
  info.may_be_figures = false;
}

void inspect_run_length(const Field& field, PackingInfo& info) {
  constexpr int kSafeExponent = 30;
  info.needs_double = std::abs(field.representation.s8(17)) > kSafeExponent;
}

struct Template {
  int number;
  std::string_view name;
  void (*inspect)(const Field&, PackingInfo&);
  std::unique_ptr<Unpacker> (*unpack)(PackedField&);
  bool is_random_access = false;
};

constexpr Template kTemplates[] = {
    {0, "simple", inspect_scaled, unpack_simple, true},
    {2, "complex", inspect_complex, unpack_complex},
    {3, "complex with spatial differencing", inspect_differenced, unpack_complex},
    {4, "IEEE floating point", inspect_ieee, unpack_ieee, true},
    {40, "JPEG 2000", inspect_jpeg2000, unpack_jpeg2000},
    {41, "PNG", inspect_scaled, unpack_png},
    {42, "CCSDS", inspect_scaled, unpack_ccsds},
    {61, "simple with logarithm", inspect_logarithmic, unpack_logarithmic, true},
    {200, "run length", inspect_run_length, unpack_run_length},
    // NCEP's numbers from before WMO adopted the two.
    {40000, "JPEG 2000", inspect_jpeg2000, unpack_jpeg2000},
    {40010, "PNG", inspect_scaled, unpack_png},
};

const Template& find_template(int number) {
  for (const Template& row : kTemplates)
    if (row.number == number) return row;
  if (number == 50 || number == 51 || number == 53) fail("it is packed as spectral coefficients, not as a raster");
  fail("its packing, template 5.", number, ", can't be read; repack it, as with ecCodes' grib_set");
}

// Reads doubles a piece at a time, and converts each.
template <typename Value, typename Convert>
void read_converted(Unpacker& unpacker, std::uint64_t first, std::span<Value> out, const Convert& convert) {
  std::array<double, 512> values;
  for (std::size_t done = 0; done < out.size(); done += values.size()) {
    const std::span piece = std::span(values).first(std::min(values.size(), out.size() - done));
    unpacker.read(first + done, piece);
    std::transform(piece.begin(), piece.end(), out.begin() + done, convert);
  }
}

}  // namespace

void Unpacker::read(std::uint64_t first, std::span<float> out) {
  read_converted(*this, first, out, [](double value) { return static_cast<float>(value); });
}

void Unpacker::read(std::uint64_t first, std::span<std::uint8_t> out) {
  constexpr double kRounding = 1e-4;
  const double slack = step() / 2 + kRounding;
  read_converted(*this, first, out, [slack](double value) {
    if (std::isnan(value)) return kMissingFigure;
    const bool is_in_range = value > -0.5 && value < 255.5;
    const auto figure = static_cast<std::uint8_t>(is_in_range ? value + 0.5 : 0);
    if (!is_in_range || std::abs(value - figure) > slack)
      fail("its parameter is coded, but it holds the value ", value, "; open it with the option CATEGORIES=NO");
    return figure;
  });
}

PackingInfo inspect_packing(const Field& field) {
  const Template& form = find_template(field.packing_template());
  if (field.bitmap_indicator == kPreviousBitmap && !field.bitmap) fail("it reuses a bit-map, but none comes before it");
  if (field.bitmap_indicator != kNoBitmap && !field.bitmap)
    fail("its bit-map is number ", field.bitmap_indicator, " of its centre, and not in the message");
  PackingInfo info{.name = form.name, .is_random_access = form.is_random_access};
  if (field.packed_values() != 0) form.inspect(field, info);
  info.memory = (form.is_random_access ? field.data.length : sizeof(std::int32_t) * field.packed_values()) +
                (field.bitmap ? field.bitmap->length : 0);
  return info;
}

std::unique_ptr<Unpacker> make_unpacker(const Field& field, PagedBytes data, unsigned threads) {
  if (field.packed_values() == 0) return constant_values({});
  PackedField packed{field.representation, field.packed_values(), std::move(data), threads};
  return find_template(field.packing_template()).unpack(packed);
}

}  // namespace metcodes::grib2
