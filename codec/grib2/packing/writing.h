// What the writers of the packing templates share. Each is beside its reader, and has a row in value_writer.cpp.
#pragma once

#include "codec/grib2/packing/writing_kernels.h"
#include "codec/grib2/section_writer.h"

namespace metcodes::grib2 {

/// The values of a field that are not missing.
struct PresentValues {
  FieldValues& values;
  std::uint64_t count;
  Quantisation rule;  ///< as in octets 12 to 20

  /// Gives them a piece at a time.
  void visit_present(const std::function<void(std::span<const double>)>& visitor) const;
  /// The same as integers.
  void visit_codes(const std::function<void(std::span<const std::uint32_t>)>& visitor) const;
  /// All the integers, each in `width` bits.
  void write_codes(unsigned width, const ByteSink& sink) const;
  std::vector<std::uint8_t> packed_codes(unsigned width) const;

  bool has_bitmap() const { return count != static_cast<std::uint64_t>(values.width) * values.height; }
};

/// What a template's function works on. It sets the template's number, its octets from 22 on, and the data.
struct FieldDraft : PresentValues {
  PackedValues& out;
  SectionWriter section{5};

  void set_data(std::vector<std::uint8_t> data);
};

void pack_simple(FieldDraft& draft);
void pack_complex(FieldDraft& draft);
void pack_jpeg2000(FieldDraft& draft);
void pack_png(FieldDraft& draft);
void pack_ccsds(FieldDraft& draft);
/// `bits` is 32 or 64; without it, as many as lose nothing.
void pack_ieee(FieldDraft& draft, std::optional<int> bits);

}  // namespace metcodes::grib2
