// Sections 1 and 4 from what is known of a field. What is not known is written as missing.
#pragma once

#include <array>

#include "codec/grib2/product.h"

namespace metcodes::grib2 {

/// The figures of section 1.
struct Origin {
  std::optional<int> centre, subcentre, master_table, local_table, significance, status, type;
};

struct ProductRequest {
  std::array<int, 3> parameter{};  ///< discipline, category and number
  Origin origin;

  /// The template of the field that this one was made from, with its octets from the tenth on; if it is not known,
  /// the simplest one is chosen that holds the rest of the request.
  std::optional<int> template_number;
  std::vector<std::uint8_t> octets;
  Time original_time = kNoTime;  ///< that field's reference time

  // Each of these that is given replaces what the octets say.
  Time reference_time = kNoTime;  ///< a forecast or an interval moves with it
  Time valid_time = kNoTime;      ///< it is also the reference time, if no other is known or the template has only one
  std::optional<FixedSurface> surface, second_surface;
  std::optional<int> statistic;  ///< code table 4.10
  std::optional<Time> interval;  ///< its length, up to the valid time
  SpectralBand band;
};

/// A field with its discipline and its sections 1 and 4. Throws DecodeError if it has no time, or if its template has
/// no room for part of the request. Its text names that part as the driver's option for it.
Field write_product(const ProductRequest& request);

}  // namespace metcodes::grib2
