// What a catalogue of GRIB2 fields needs to know, from headers alone.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "codec/calendar.h"
#include "codec/grib2/dataset_name.h"
#include "codec/grib2/footprint.h"
#include "codec/io/bytes.h"
#include "codec/limits.h"

namespace metcodes::grib2 {

/// One field. A text is empty, and a time kNoTime, where the field does not give it.
struct CatalogueEntry {
  int part = 1;  ///< from 1 within the message; see field_dataset_name
  int centre = 0;
  int discipline = 0, category = 0, number = 0;  ///< code tables 0.0, 4.1 and 4.2
  std::string element;                           ///< the short name, such as "CLOUDM"
  std::string parameter;                         ///< such as "Cloud mask"
  std::string unit;
  Time reference_time = kNoTime;
  Time valid_time = kNoTime;  ///< the end of the interval, for a field that covers one
  std::string level;          ///< such as "Isobaric surface 50000 Pa"
  std::optional<int> member;
  std::string satellite, instrument;
  int grid_template = 0;
  int width = 0, height = 0;  ///< of the raster; 0 if there is none
  Footprint footprint;        ///< empty if the field has no known place
  std::string problem;        ///< why the driver can't open the field; empty if it can
  std::string doubt;          ///< why the valid time or the values are only assumed
};

/// The fields of one complete GRIB2 message. Throws DecodeError if its sections are not in order.
std::vector<CatalogueEntry> catalogue(Bytes message, const Limits& limits = {});

}  // namespace metcodes::grib2
