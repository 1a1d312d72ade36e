#include "driver/raster/writing/source_values.h"

#include <algorithm>
#include <cfloat>

#include "codec/grib2/packing/writing_kernels.h"
#include "codec/grib2/product.h"
#include "driver/raster/writing/source_product.h"
#include "tables/grib2/lookup.h"

namespace metcodes::driver {
namespace {

constexpr double kZeroCelsius = 273.15, kByteValues = 256;

// The same for "kg/(m^2)", "kg m**-2" and "kg m-2": its letters and digits, in lower case, with no power of one.
std::string unit_letters(std::string_view unit) {
  std::string letters = tables::lower_case(unit);
  std::erase_if(letters, [](char c) { return (c < 'a' || c > 'z') && (c < '2' || c > '9') && c != '%'; });
  if (letters == "kelvin") return "k";
  if (letters == "metre" || letters == "meter") return "m";
  for (const std::string_view name : {"degc", "celsius", "degreec", "degreesc", "degreecelsius", "degreescelsius"})
    if (letters == name) return "c";
  return letters;
}

// Before 3.7, GDAL has no type for them.
bool has_signed_bytes(GDALRasterBand& band) {
  if (GDALGetDataTypeByName("Int8") != GDT_Unknown || band.GetRasterDataType() != GDT_Byte) return false;
  const char* const kind = band.GetMetadataItem("PIXELTYPE", "IMAGE_STRUCTURE");
  return kind != nullptr && EQUAL(kind, "SIGNEDBYTE");
}

double no_data_of(GDALRasterBand& band) {
  int has_one = FALSE;
  const double value = band.GetNoDataValue(&has_one);
  if (has_one == FALSE || std::isnan(value)) return NAN;
  if (band.GetRasterDataType() != GDT_Float32 || std::isinf(value)) return value;
  return static_cast<float>(std::clamp<double>(value, -FLT_MAX, FLT_MAX));
}

// Whether the band has in degrees Celsius what GRIB2 has in kelvin. Warns of any other difference in unit.
bool is_in_celsius(GDALRasterBand& band, const grib2::Field& field, const CreationOptions& options,
                   std::vector<std::string>& warnings) {
  const grib2::Product product = grib2::read_product(field);
  const auto grib_unit = find_item(band, "GRIB_UNIT");
  const std::string unit = grib_unit ? grib_unit->text : band.GetUnitType();
  const std::string has = unit_letters(unit), needs = unit_letters(product.unit);
  const auto entry = tables::grib2::find_parameter(field.discipline, product.category, product.number, field.centre(),
                                                   field.subcentre())
                         .value_or(tables::grib2::Parameter{});
  if (const auto option = options.find("INPUT_UNIT")) {
    if (entry.unit != "K") fail("the option INPUT_UNIT is for a parameter in kelvin, which ", product.name, " is not");
    return option->choice("K C") == 1;
  }
  if (const std::string own = unit_letters(band.GetUnitType());
      (has == "k" && own == "c") || (has == "c" && own == "k"))
    fail("its unit is ", band.GetUnitType(), ", but its GRIB_UNIT is ", unit, "; say which holds with INPUT_UNIT");
  // GDAL's GRIB driver converts by the parameter alone. It says Celsius of differences that it leaves too, and
  // "unknown" of a field whose template it does not know.
  if (has == "c" && needs == "k" && (grib_unit ? entry.has_celsius : product.has_celsius)) return true;
  if (entry.has_celsius && grib_unit && has == "unknown")
    fail(
        "it does not say whether GDAL's GRIB driver turned it to degrees Celsius; set INPUT_UNIT, or read the source "
        "with -if GRIB2");
  const bool is_as_read = grib_unit && !options.find("PARAMETER");
  if (!is_as_read && !has.empty() && !needs.empty() && has != needs && product.code_table == 0)
    warnings.push_back(concat("its unit is ", unit, ", but GRIB2 has ", product.name, " in ", product.unit,
                              "; the values are not converted",
                              has == "c" && needs == "k" ? " without INPUT_UNIT=C" : ""));
  return false;
}

}  // namespace

SourceValues::SourceValues(GDALRasterBand& band, const SourceGrid& grid, const grib2::Field& field,
                           const CreationOptions& options, std::vector<std::string>& warnings)
    : band_(band), grid_(grid), scale_(band.GetScale()), offset_(band.GetOffset()) {
  const GDALDataType stored = band.GetRasterDataType();
  if (GDALDataTypeIsComplex(stored) != FALSE) fail("its values are complex numbers");
  width = band.GetXSize();
  height = band.GetYSize();
  const int size = GDALGetDataTypeSizeBytes(stored);
  const bool is_integer = GDALDataTypeIsInteger(stored) != FALSE, is_long = is_integer && size == sizeof(double);
  type = is_integer ? Type::integer : size == sizeof(double) ? Type::float64 : Type::float32;

  // The numbers that a GRIB2 source's mask hides are values, which a reader will hide again.
  const int flags = band.GetMaskFlags();
  if (!is_long) no_data_ = no_data_of(band);
  is_signed_byte_ = has_signed_bytes(band);
  if (is_signed_byte_ && no_data_ < 0) no_data_ += kByteValues;
  if (flags != GMF_ALL_VALID && (flags != GMF_NODATA || is_long) && !find_item(band, "GRIB_NO_DATA_VALUES"))
    mask_ = band.GetMaskBand();

  is_celsius_ = is_in_celsius(band, field, options, warnings);

  // A float tells the steps of a scaled integer of 16 bits apart, unless the offset dwarfs them.
  constexpr double kSafeSteps = 1 << 21;
  if (is_integer && (scale_ != 1 || offset_ != std::round(offset_) || is_celsius_))
    type = size <= 2 && std::abs(offset_) + (is_celsius_ ? kZeroCelsius : 0) < kSafeSteps * std::abs(scale_)
               ? Type::float32
               : Type::float64;
}

void SourceValues::visit(const Visitor& visitor) {
  constexpr int kPiece = 1 << 12;  // stays in the processor's first cache
  const int most_rows = std::clamp(kPiece / width, 1, height);
  std::vector<double> values(static_cast<std::size_t>(width) * most_rows);
  for (int done = 0, rows = 0; done < height; done += rows) {
    rows = std::min(most_rows, height - done);
    const std::span piece = std::span(values).first(static_cast<std::size_t>(width) * rows);
    read(grid_.flips_rows ? height - done - rows : done, rows, piece);
    convert(piece);
    const auto row = [&](int index) { return piece.begin() + static_cast<std::ptrdiff_t>(index) * width; };
    for (int i = 0; grid_.flips_rows && i < rows / 2; ++i) std::swap_ranges(row(i), row(i + 1), row(rows - 1 - i));
    for (int i = 0; grid_.flips_columns && i < rows; ++i) std::reverse(row(i), row(i + 1));
    if (!visitor(piece)) return;
  }
}

void SourceValues::read(int row, int rows, std::span<double> out) {
  const auto read_band = [&](GDALRasterBand& band, void* data, GDALDataType as) {
    if (band.RasterIO(GF_Read, 0, row, width, rows, data, width, rows, as, 0, 0, nullptr) != CE_None)
      fail("the source can't be read");
  };
  // GDAL is slow to widen the two commonest types.
  const GDALDataType stored = band_.GetRasterDataType();
  if (stored == GDT_Byte || stored == GDT_Float32) {
    narrow_.resize(out.size());
    read_band(band_, narrow_.data(), stored);
    if (stored == GDT_Byte)
      grib2::to_doubles(reinterpret_cast<const GByte*>(narrow_.data()), no_data_, out);
    else
      grib2::to_doubles(narrow_.data(), no_data_, out);
  } else {
    read_band(band_, out.data(), GDT_Float64);
    if (!std::isnan(no_data_)) grib2::to_doubles(out.data(), no_data_, out);
  }
  if (is_signed_byte_)
    for (double& value : out) value -= value > INT8_MAX ? kByteValues : 0;
  if (mask_ != nullptr) {
    std::vector<GByte> is_valid(out.size());
    read_band(*mask_, is_valid.data(), GDT_Byte);
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = is_valid[i] != 0 ? out[i] : NAN;
  }
  if ((stored == GDT_Int64 || stored == GDT_UInt64) &&
      std::any_of(out.begin(), out.end(), [](double value) { return std::abs(value) >= 0x1p53; }))
    fail("it has integers of more than 53 bits, which no packing holds; -ot Float64 rounds them");
}

void SourceValues::convert(std::span<double> values) const {
  if (scale_ == 1 && offset_ == 0 && !is_celsius_) return;
  constexpr double kRounding = 1e-15;  // of going to degrees Celsius and back
  for (double& value : values) {
    value = value * scale_ + offset_ + (is_celsius_ ? kZeroCelsius : 0);
    const double single = std::abs(value) <= FLT_MAX ? static_cast<float>(value) : value;
    if (type == Type::float32 || (is_celsius_ && std::abs(single - value) <= kRounding * kZeroCelsius)) value = single;
  }
}

}  // namespace metcodes::driver
