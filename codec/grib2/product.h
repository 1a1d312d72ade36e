// What a field is of, and for when: sections 1 and 4.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "codec/calendar.h"
#include "codec/grib2/field.h"

namespace metcodes::grib2 {

struct FixedSurface {
  int type = 0;  ///< code table 4.5
  std::optional<double> value;
};

/// A figure that the message gives as missing is empty.
struct SpectralBand {
  std::optional<int> series, satellite, instrument;
  std::optional<double> wave_number;  ///< per metre
};

struct Probability {
  int type = 0;  ///< code table 4.9
  std::optional<double> lower, upper;
};

struct Range {
  int type = 0;  ///< code table 4.91
  std::optional<double> first, second;

  bool is_one_value() const { return type == 11; }
};

struct Quantile {
  int count = 0, value = 0;
};

/// What the product template does not give is empty or kNoTime.
struct Product {
  int category = 0, number = 0;
  std::string element, name, unit;  ///< the first two are made from the figures if the tables lack them
  int code_table = 0;               ///< 217 if the values are figures of code table 4.217
  bool has_celsius = false;

  Time reference_time = kNoTime;
  Time forecast_time = kNoTime;  ///< the reference time plus the forecast period; an interval starts here
  Time interval_end = kNoTime;
  std::optional<int> statistic;  ///< code table 4.10
  std::optional<FixedSurface> surface, second_surface;
  std::optional<int> member, ensemble_size;
  std::optional<int> derived_forecast;  ///< code table 4.7
  std::optional<int> percentile;
  std::optional<Probability> probability;
  std::optional<int> constituent;         ///< code table 4.230 or 4.233
  std::optional<int> source;              ///< or sink: code table 4.238
  std::optional<Range> size, wavelength;  ///< of an aerosol's particles, and of light, in metres
  std::optional<Range> period;            ///< of waves, in seconds
  std::optional<Quantile> quantile;
  std::vector<SpectralBand> bands;
  std::string problem;  ///< why the template was not read in full
  std::string doubt;    ///< why the valid time is only assumed

  Time valid_time() const {
    return interval_end != kNoTime ? interval_end : forecast_time != kNoTime ? forecast_time : reference_time;
  }
};

/// Never throws for what the sections hold: an unknown or short template gives what can be known.
Product read_product(const Field& field);

bool has_satellite_template(const Field& field);

/// Section 4 without its times, levels, member and channels: the same for all fields of a series.
std::string series_key(const Field& field);

/// "Isobaric surface 50000 Pa"; empty if there is no surface.
std::string level_text(const Product& product, int centre);

/// The distinct names among the product's bands, joined by commas. A figure stands in for an unknown name.
std::string series_text(const Product& product);
std::string satellite_text(const Product& product);
std::string instrument_text(const Product& product);

/// Up to 15 digits, in any locale.
std::string number_text(double value);

}  // namespace metcodes::grib2
