// A field in words.
#pragma once

#include <string>
#include <vector>

#include "codec/grib2/inventory.h"

namespace metcodes::grib2 {

/// "Ozone O3"; the figure if the tables lack it, and empty if the product has no constituent.
std::string constituent_text(const Product& product, int centre);

/// The parameter with its constituent, source, particle size, wavelength and wave period:
/// "Aerosol optical thickness, Total aerosol, 550 nm".
std::string parameter_text(const Product& product, int centre);

/// The same with its level, and what is taken over members and over time: "Temperature, Tropopause, Maximum".
std::string series_title(const Product& product, int centre);

/// The wavelength of each spectral band, in micrometres, to the nanometre.
std::vector<double> micrometres(const Product& product);

/// The numbers, joined by commas.
std::string list_text(const std::vector<double>& numbers);

/// For each raster its parameter, level and channels: "Temperature, Isobaric surface 50000 Pa". Where several would
/// read the same, each goes on with what sets it apart, so that fields that differ in time or in section 4 differ here.
std::vector<std::string> describe(const std::vector<Raster>& rasters);

}  // namespace metcodes::grib2
