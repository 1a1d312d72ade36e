// The shape of the Earth: code table 3.2.
#include "codec/grib2/grid/templates.h"
#include "codec/grib2/product.h"

namespace metcodes::grib2 {
namespace {

constexpr double kUsualRadius = 6371229;

Earth sphere(double radius) { return {radius, radius, proj_term("R", radius)}; }

Earth spheroid(double major, double minor) {
  return major == minor ? sphere(major) : Earth{major, minor, proj_term("a", major) + proj_term("b", minor)};
}

// An axis in metres. Encoders confuse metres with kilometres and misplace the scale factor.
std::optional<double> read_axis(const GridContext& context, std::size_t octet, int unit_exponent) {
  constexpr double kShortest = 6.3e6, kLongest = 6.45e6;
  const Section& section = context.section;
  const double digits = section.u32(octet + 1);
  if (digits == 0 || section.is_missing(octet + 1, 4)) return std::nullopt;
  const int factor = static_cast<int>(std::lround(std::log10(digits / kUsualRadius)));
  const double axis = descale(digits, factor);
  if (axis < kShortest || axis > kLongest) return std::nullopt;
  const int stated = (section.is_missing(octet, 1) ? 0 : section.s8(octet)) - unit_exponent;
  if (stated != factor)
    context.grid.notes.push_back(concat("An Earth axis of ", number_text(descale(digits, stated)),
                                        " m is off by a power of ten, and is read as ", number_text(axis), " m."));
  return axis;
}

}  // namespace

Earth read_earth(const GridContext& context) {
  const int shape = context.section.u8(15);
  switch (shape) {
    case 0:
      return sphere(6367470);
    case 1:
      if (const auto radius = read_axis(context, 16, 0)) return sphere(*radius);
      break;
    case 2:
      return spheroid(6378160, 6356775);
    case 3:
    case 7: {
      const int unit_exponent = shape == 3 ? 3 : 0;
      const auto major = read_axis(context, 21, unit_exponent), minor = read_axis(context, 26, unit_exponent);
      if (major && minor && *major >= *minor) return spheroid(*major, *minor);
      break;
    }
    case 4:
      return {6378137, 6356752.314140, " +ellps=GRS80"};
    case 5:
      return {6378137, 6356752.314245, " +datum=WGS84"};
    case 6:
      return sphere(kUsualRadius);
    case 8:
      return sphere(6371200);
    case 9:
      return {6377563.396, 6356256.909237, " +datum=OSGB36"};
    case 10:
      fail("its coordinates are geomagnetic");
    case 11:
      fail("its coordinates are on the Sun");
    default:
      break;
  }
  context.grid.warnings.push_back(
      concat("Earth shape ", shape, " comes with no usable size; a sphere of radius 6371229 m is assumed"));
  Earth earth = sphere(kUsualRadius);
  earth.is_assumed = true;
  return earth;
}

}  // namespace metcodes::grib2
