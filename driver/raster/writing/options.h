// The GRIB2 driver's creation options.
#pragma once

#include <cpl_port.h>

#include <optional>
#include <string>

#include "codec/calendar.h"
#include "codec/grib2/value_writer.h"

namespace metcodes::driver {

extern const char* const kCreationOptionList;

/// The text of an option or of a metadata item. Each conversion throws an error that names it.
struct Setting {
  std::string origin;  ///< "the option TIME"
  std::string text;

  /// Throws an error that says what it must be.
  [[noreturn]] void refuse(std::string_view expected) const;

  int figure() const;  ///< a whole number from 0, which a label in brackets may follow
  double number() const;
  bool boolean() const;
  Time iso_time() const;
  /// The position of the text among the space-separated `choices`.
  int choice(const char* choices) const;
};

/// The options for one band, counted from 1: BAND_2_LEVEL comes before LEVEL. With 0, those for the whole file.
class CreationOptions {
 public:
  CreationOptions(CSLConstList options, int band) : options_(options), band_(band) {}

  std::optional<Setting> find(const std::string& name) const;
  grib2::PackingRequest packing() const;

 private:
  CSLConstList options_;
  int band_;
};

/// Throws for a BAND_ option that names no band, or no option that a band has: GDAL does not check those.
void check_band_options(CSLConstList options, int band_count);

}  // namespace metcodes::driver
