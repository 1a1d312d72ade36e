#include "codec/grib2/value_writer.h"

#include <algorithm>

#include "codec/grib2/packing/writing.h"

namespace metcodes::grib2 {
namespace {

struct Template {
  std::string_view name;
  void (*pack)(FieldDraft&);
  unsigned widest;
};

// Other readers hold the integers of complex packing in 32 bits with a sign, and OpenJPEG keeps 6 of its 31 bits.
constexpr Template kTemplates[] = {{"SIMPLE", pack_simple, 32},
                                   {"COMPLEX", pack_complex, 31},
                                   {"JPEG2000", pack_jpeg2000, 24},
                                   {"PNG", pack_png, 32},
                                   {"CCSDS", pack_ccsds, 32}};

const Template& find_template(std::string_view name) {
  for (const Template& row : kTemplates)
    if (row.name == name || name.empty()) return row;
  fail("the option PACKING is '", name, "', but must be one of: SIMPLE COMPLEX JPEG2000 PNG CCSDS IEEE");
}

// Also makes the bit-map, which is left empty if no value is missing.
Spread survey(FieldValues& values, bool needs_grain, std::vector<std::uint8_t>& bitmap) {
  const std::uint64_t points = static_cast<std::uint64_t>(values.width) * values.height;
  Spread spread;
  std::uint64_t seen = 0;
  values.visit([&](std::span<double> piece) {
    const std::uint64_t before = spread.count;
    widen_spread(piece, needs_grain, spread);
    if (spread.count - before != piece.size()) {
      bitmap.resize((points + 7) / 8, 0xff);
      clear_missing(piece, seen, bitmap);
    }
    seen += piece.size();
    return true;
  });
  if (!bitmap.empty()) bitmap.back() &= 0xff << (7 - (points - 1) % 8);
  return spread;
}

void write_scaling(const Quantisation& rule, SectionWriter& section) {
  section.set_ieee(12, rule.reference);
  section.set_signed(16, 2, rule.binary_factor);
  section.set_signed(18, 2, rule.decimal_factor);
  section.set(20, 1, rule.width);
  section.set(21, 1, 0);  // code table 5.1; GDAL's GRIB driver would round the values of integers
}

// False if the request leaves the packing open, and no integers hold the values.
bool pack_as_integers(FieldDraft& draft, const Spread& spread, const PackingRequest& request) {
  const Template& form = find_template(request.packing);
  if (request.bits && (*request.bits < 1 || *request.bits > static_cast<int>(form.widest)))
    fail("the option BITS is ", *request.bits, ", but ", form.name, " packing takes 1 to ", form.widest);
  const auto rule = request.bits       ? quantise_to_bits(spread, draft.values.type, *request.bits)
                    : request.decimals ? quantise_to_decimals(spread, *request.decimals)
                                       : quantise_without_loss(spread, draft.values, form.widest);
  if (!rule || rule->width > form.widest) {
    const bool is_lossless = !request.bits && !request.decimals;
    if (is_lossless && request.packing.empty()) return false;
    fail("its values, from ", spread.least, " to ", spread.most, ", do not fit the ", form.widest, " bits of ",
         form.name, " packing",
         !spread.is_in_reach() ? "; use PACKING=IEEE"
         : is_lossless         ? " without loss; set BITS or DECIMALS to round them, or use PACKING=IEEE"
                               : "; set fewer DECIMALS, or BITS");
  }
  draft.rule = *rule;
  write_scaling(*rule, draft.section);
  // Readers disagree on a field of no bits in the other packings.
  (rule->width == 0 ? pack_simple : form.pack)(draft);
  return true;
}

}  // namespace

PackedValues pack_values(FieldValues& values, const PackingRequest& request) {
  const bool is_ieee = request.packing == "IEEE";
  if (request.bits && request.decimals) fail("the options BITS and DECIMALS exclude each other");
  if (is_ieee && (request.decimals || (request.bits && request.bits != 32 && request.bits != 64)))
    fail("IEEE packing takes BITS=32 or BITS=64, and no DECIMALS");
  PackedValues packed;
  const bool needs_grain = !is_ieee && !request.bits && !request.decimals && values.type != FieldValues::Type::integer;
  const Spread spread = survey(values, needs_grain, packed.bitmap);
  FieldDraft draft{{values, spread.count}, packed};
  draft.section.set(6, 4, static_cast<double>(spread.count));
  if (is_ieee || !pack_as_integers(draft, spread, request)) pack_ieee(draft, request.bits);
  packed.representation = draft.section.finish();
  return packed;
}

}  // namespace metcodes::grib2
