// What the packing templates share. Each has one function, and one row in the table of packing.cpp.
#pragma once

#include "codec/grib2/packing.h"

namespace metcodes::grib2 {

/// What a template's function works on. There is at least one value.
struct PackedField {
  const Section& section;  ///< section 5
  std::uint32_t count;
  PagedBytes data;
  unsigned threads;
};

std::unique_ptr<Unpacker> unpack_simple(PackedField& field);
std::unique_ptr<Unpacker> unpack_complex(PackedField& field);
std::unique_ptr<Unpacker> unpack_ieee(PackedField& field);
std::unique_ptr<Unpacker> unpack_jpeg2000(PackedField& field);
std::unique_ptr<Unpacker> unpack_png(PackedField& field);
std::unique_ptr<Unpacker> unpack_ccsds(PackedField& field);
std::unique_ptr<Unpacker> unpack_logarithmic(PackedField& field);
std::unique_ptr<Unpacker> unpack_run_length(PackedField& field);

/// Whether a field of template 5.2 or 5.3 is only its reference value.
bool is_constant_complex(const Section& section, std::uint64_t data_length);

}  // namespace metcodes::grib2
