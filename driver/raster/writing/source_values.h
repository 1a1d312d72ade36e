// A band's values as GRIB2 holds them: scaled, in the parameter's unit, and missing where the band has none.
#pragma once

#include <gdal_priv.h>

#include "codec/grib2/field.h"
#include "codec/grib2/value_writer.h"
#include "driver/raster/writing/source_grid.h"

namespace metcodes::driver {

class SourceValues final : public grib2::FieldValues {
 public:
  /// Throws for a band of complex numbers. Adds a warning if its unit is not the parameter's.
  SourceValues(GDALRasterBand& band, const SourceGrid& grid, const grib2::Field& field, const CreationOptions& options,
               std::vector<std::string>& warnings);

  /// Throws if the band can't be read.
  void visit(const Visitor& visitor) override;

 private:
  void read(int row, int rows, std::span<double> out);
  void convert(std::span<double> values) const;

  GDALRasterBand& band_;
  const SourceGrid& grid_;
  double no_data_ = NAN;
  GDALRasterBand* mask_ = nullptr;
  double scale_ = 1, offset_ = 0;
  bool is_signed_byte_ = false, is_celsius_ = false;
  std::vector<float> narrow_;  // a piece in the band's own type
};

}  // namespace metcodes::driver
