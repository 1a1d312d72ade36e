// Product templates are made of the same few blocks. Those for satellites, 4.30 to 4.35 and 4.203 to 4.207,
// have a form of their own.
#pragma once

#include <optional>

#include "codec/grib2/section.h"

namespace metcodes::grib2 {

/// The octet at which each block starts; 0 if the template has none.
struct ProductBlocks {
  int time = 0;      ///< unit and forecast time; the two fixed surfaces follow
  int member = 0;    ///< type of ensemble forecast, perturbation number, size of the ensemble
  int interval = 0;  ///< end of the overall interval, and its time ranges
  int derived = 0;
  int percentile = 0;
  int probability = 0;
  int constituent = 0;
  int source = 0;                            ///< or sink
  int size = 0, wavelength = 0, period = 0;  ///< each a type of range and two limits
  int quantile = 0;                          ///< the number of quantiles, and which this is
  int member_size = 1;                       ///< octets of the perturbation number, and of the size of the ensemble
};

/// The blocks of section 4. Empty if its template is not known, or is another centre's; throws if the section is too
/// short to tell.
std::optional<ProductBlocks> find_product_blocks(const Section& section, int centre);

struct SatelliteTemplate {
  int number;
  std::size_t count;                   ///< the octet that counts the spectral bands, which follow it
  std::size_t band_size, wave_number;  ///< the size of one, and where in it its wave number is
  std::size_t member_size = 0;         ///< a member may follow the bands,
  bool has_interval = false;           ///< and an interval that

  bool is_simulated() const { return count == 23; }
};

/// Null unless template 4.`number` is for satellites.
const SatelliteTemplate* find_satellite_template(int number);

}  // namespace metcodes::grib2
