// Decodes the adaptive entropy coding of CCSDS 121.0-B, for samples without a sign.
#pragma once

#include <cstdint>
#include <span>

#include "codec/io/bytes.h"

namespace metcodes::grib2 {

struct CcsdsParameters {
  unsigned width = 0;            ///< of a sample: 1 to 32 bits
  unsigned block_size = 0;       ///< in samples: even, and 2 to 254
  unsigned interval = 0;         ///< in blocks, from one reference sample to the next: 1 or more
  bool is_preprocessed = false;  ///< whether each sample is predicted by the one before it
  bool is_restricted = false;    ///< whether samples of up to 4 bits have the short set of code options
  bool pads_intervals = false;   ///< whether each interval starts at an octet
};

/// Fills `out`. Throws DecodeError if the stream ends too soon, or holds what no encoder writes.
void decode_ccsds(Bytes stream, const CcsdsParameters& parameters, std::span<std::uint32_t> out);

}  // namespace metcodes::grib2
