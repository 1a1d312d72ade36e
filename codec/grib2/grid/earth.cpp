// The shape of the Earth: code table 3.2.
#include "codec/grib2/grid/templates.h"
#include "codec/grib2/grid/writing.h"
#include "codec/grib2/product.h"

namespace metcodes::grib2 {
namespace {

constexpr double kUsualRadius = 6371229, kShortestAxis = 6.3e6, kLongestAxis = 6.45e6;
constexpr int kBritishShape = 9;

Earth sphere(double radius) { return {radius, radius, proj_term("R", radius)}; }

Earth spheroid(double major, double minor) {
  return major == minor ? sphere(major) : Earth{major, minor, proj_term("a", major) + proj_term("b", minor)};
}

// Empty unless the table gives the size.
std::optional<Earth> fixed_earth(int shape) {
  switch (shape) {
    case 0:
      return sphere(6367470);
    case 2:
      return spheroid(6378160, 6356775);
    case 4:
      return Earth{6378137, 6356752.314140, " +ellps=GRS80"};
    case 5:
      return Earth{6378137, 6356752.314245, " +datum=WGS84"};
    case 6:
      return sphere(kUsualRadius);
    case 8:
      return sphere(6371200);
    case kBritishShape:
      return Earth{6377563.396, 6356256.909237, " +datum=OSGB36"};
    default:
      return std::nullopt;
  }
}

// An axis in metres. Encoders confuse metres with kilometres and misplace the scale factor.
std::optional<double> read_axis(const GridContext& context, std::size_t octet, int unit_exponent) {
  const Section& section = context.section;
  const double digits = section.u32(octet + 1);
  if (digits == 0 || section.is_missing(octet + 1, 4)) return std::nullopt;
  const int factor = static_cast<int>(std::lround(std::log10(digits / kUsualRadius)));
  const double axis = descale(digits, factor);
  if (axis < kShortestAxis || axis > kLongestAxis) return std::nullopt;
  const int stated = (section.is_missing(octet, 1) ? 0 : section.s8(octet)) - unit_exponent;
  if (stated != factor)
    context.grid.notes.push_back(concat("An Earth axis of ", number_text(descale(digits, stated)),
                                        " m is off by a power of ten, and is read as ", number_text(axis), " m."));
  return axis;
}

}  // namespace

Earth read_earth(const GridContext& context) {
  const int shape = context.section.u8(15);
  if (const auto earth = fixed_earth(shape)) return *earth;
  if (shape == 1) {
    if (const auto radius = read_axis(context, 16, 0)) return sphere(*radius);
  } else if (shape == 3 || shape == 7) {
    const int unit_exponent = shape == 3 ? 3 : 0;
    const auto major = read_axis(context, 21, unit_exponent), minor = read_axis(context, 26, unit_exponent);
    if (major && minor && *major >= *minor) return spheroid(*major, *minor);
  } else if (shape == 10 || shape == 11) {
    fail("its coordinates are ", shape == 10 ? "geomagnetic" : "on the Sun");
  }
  context.grid.warnings.push_back(
      concat("Earth shape ", shape, " comes with no usable size; a sphere of radius 6371229 m is assumed"));
  Earth earth = sphere(kUsualRadius);
  earth.is_assumed = true;
  return earth;
}

void write_earth(const ProjTerms& terms, SectionWriter& section) {
  if (terms.minor() < kShortestAxis || terms.major() > kLongestAxis) fail("it is not on the Earth");
  section.set_missing(16, 5);
  section.set_missing(21, 5);
  section.set_missing(26, 5);
  constexpr double kSame = 5e-5;  // GRS 80 and WGS 84 differ by a tenth of a millimetre
  for (const int shape : {0, 2, 4, 5, 6, 8, kBritishShape}) {
    const Earth earth = fixed_earth(shape).value_or(Earth{});
    if (std::hypot(earth.major - terms.major(), earth.minor - terms.minor()) < kSame &&
        (shape == kBritishShape) == terms.has_british_datum())
      return section.set(15, 1, shape);
  }
  const auto set_axis = [&](std::size_t octet, double metres) {
    section.set_scaled(octet, std::round(metres * 100) / 100, "an axis of the Earth");
  };
  const bool is_sphere = terms.major() == terms.minor();
  section.set(15, 1, is_sphere ? 1 : 7);
  set_axis(is_sphere ? 16 : 21, terms.major());
  if (!is_sphere) set_axis(26, terms.minor());
}

}  // namespace metcodes::grib2
