// Templates 5.2 and 5.3: groups with their own reference and width, of values or of their spatial differences.
#include <algorithm>
#include <array>

#include "codec/grib2/packing/complex_groups.h"
#include "codec/grib2/packing/scaling.h"
#include "codec/grib2/packing/templates.h"
#include "codec/grib2/packing/writing.h"
#include "codec/io/unpack.h"

namespace metcodes::grib2 {
namespace {

constexpr unsigned kWidest = 32;

struct StoredGroups : Groups {
  std::uint64_t values_position = 0;  // in bits
  unsigned reference_width = 0;
  unsigned missing_kinds = 0;  // code table 5.5: all ones is missing, and with 2 also the number below it
};

// Sums wrap round, so that false data can't overflow; a result that does not fit is noticed afterwards.
struct Differencing {
  unsigned order = 0;
  std::array<std::uint64_t, 2> first_values{};
  std::uint64_t minimum = 0;
};

Differencing read_differencing(const Section& section, Bytes data, std::uint64_t& position) {
  Differencing differencing;
  if (section.u16(10) == 2 || section.u8(48) == 0) return differencing;
  differencing.order = section.u8(48);
  const unsigned width = 8 * section.u8(49);
  if (differencing.order > 2)
    fail("its spatial differencing is of order ", differencing.order, "; 1 and 2 are defined");
  if (width > 64) fail("its first values have ", width / 8, " octets each");
  if (width == 0) return differencing;
  for (unsigned i = 0; i < differencing.order; ++i, position += width)
    differencing.first_values.at(i) = read_bits(data, position, width);
  differencing.minimum = from_sign_and_magnitude(read_bits(data, position, width), width);
  position += width;
  return differencing;
}

StoredGroups read_groups(const Section& section, Bytes data, std::uint64_t position, std::uint32_t values) {
  const std::uint64_t count = section.u32(32);
  StoredGroups groups;
  groups.reference_width = section.u8(20);
  groups.missing_kinds = section.u8(23);
  if (groups.missing_kinds > 2)
    fail("its missing value management ", groups.missing_kinds, " is not in code table 5.5");
  const unsigned width_width = section.u8(37), length_width = section.u8(47);
  if (std::max({groups.reference_width, width_width, length_width}) > kWidest)
    fail("its groups are described in more than ", kWidest, " bits");
  // Groups that take no bits at all could be of any number; no encoder writes more than one of them.
  const std::uint64_t bits_each = std::max(1U, groups.reference_width + width_width + length_width);
  if (count > std::uint64_t{values} + 1 || (count > 1 && count * bits_each > data.size() * 8))
    fail("its ", count, " groups do not fit its ", values, " values in ", data.size(), " octets");

  const auto read_list = [&](unsigned width) {
    std::vector<std::uint32_t> list(count);
    unpack_bits(data, position, width, list);
    position += (count * width + 7) / 8 * 8;
    return list;
  };
  groups.references = read_list(groups.reference_width);
  groups.widths = read_list(width_width);
  groups.lengths = read_list(length_width);
  groups.values_position = position;

  const std::uint64_t least_width = section.u8(36), least_length = section.u32(38), length_step = section.u8(42);
  const std::uint64_t last_length = section.u32(43);
  std::uint64_t total = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint64_t width = least_width + groups.widths[i];
    const std::uint64_t length = i + 1 == count ? last_length : least_length + groups.lengths[i] * length_step;
    total += length;
    if (width > kWidest) fail("one of its groups has values of ", width, " bits");
    if (total > values) fail("its groups hold more than its ", values, " values");
    groups.widths[i] = static_cast<std::uint32_t>(width);
    groups.lengths[i] = static_cast<std::uint32_t>(length);
    position += width * length;
  }
  if (total != values) fail("its groups hold ", total, " values, not ", values);
  if (position > data.size() * 8)
    fail("its data section has ", data.size(), " octets, but its groups need ", (position + 7) / 8);
  return groups;
}

// Turns the numbers of the groups, in order, into the field's integers.
template <unsigned Order>
class Integrator {
 public:
  explicit Integrator(const Differencing& differencing) : start_(differencing) {}

  std::uint64_t next(std::uint64_t number) {
    if constexpr (Order == 0) return number;
    if (seen_ < Order) [[unlikely]] {  // the first numbers only hold places
      slope_ = start_.first_values[seen_] - last_;
      return last_ = start_.first_values[seen_++];
    }
    slope_ = (Order == 2 ? slope_ : 0) + number + start_.minimum;
    return last_ += slope_;
  }

 private:
  const Differencing& start_;
  unsigned seen_ = 0;
  std::uint64_t last_ = 0, slope_ = 0;
};

// Returns false if some integer is too large for Code.
template <typename Code, unsigned Order, bool HasMissing>
bool decode(const StoredGroups& groups, const Differencing differencing, Bytes data, Code* out) {
  constexpr std::uint64_t kHalfRange = std::uint64_t{1} << (8 * sizeof(Code) - 2);
  Integrator<Order> integrator(differencing);
  std::uint64_t position = groups.values_position, reach = 0;
  const auto put = [&](std::uint64_t number) {
    const std::uint64_t code = integrator.next(number);
    reach |= code + kHalfRange;
    *out++ = static_cast<Code>(code);
  };
  const auto is_missing = [kinds = groups.missing_kinds](std::uint64_t number, unsigned width) {
    return HasMissing && all_ones(width) - number < kinds;
  };
  for (std::size_t group = 0; group < groups.lengths.size(); ++group) {
    const std::uint64_t reference = groups.references[group], length = groups.lengths[group];
    const unsigned width = groups.widths[group];
    if (width == 0) {
      if (is_missing(reference, groups.reference_width))
        out = std::fill_n(out, length, kMissingCode<Code>);
      else
        for (std::uint64_t i = 0; i < length; ++i) put(reference);
      continue;
    }
    const std::uint64_t end = position + length * width;
    const auto take_all = [&](const auto& number_at) {
      for (; position < end; position += width) {
        const std::uint64_t number = number_at(position);
        if (is_missing(number, width))
          *out++ = kMissingCode<Code>;
        else
          put(reference + number);
      }
    };
    if (end / 8 + 8 <= data.size())
      take_all([&](std::uint64_t at) { return load_big_endian(data.data() + at / 8) << (at % 8) >> (64 - width); });
    else
      take_all([&](std::uint64_t at) { return read_bits(data, at, width); });
  }
  return reach < 2 * kHalfRange;
}

// Null if some integer is too large for Code.
template <typename Code>
std::shared_ptr<const Code[]> decode_as(const StoredGroups& groups, const Differencing& differencing, Bytes data,
                                        std::uint32_t count) {
  constexpr std::array kDecoders{decode<Code, 0, false>, decode<Code, 1, false>, decode<Code, 2, false>,
                                 decode<Code, 0, true>,  decode<Code, 1, true>,  decode<Code, 2, true>};
  auto codes = std::make_unique_for_overwrite<Code[]>(count);
  const auto decoder = kDecoders.at(differencing.order + (groups.missing_kinds != 0 ? 3 : 0));
  if (!decoder(groups, differencing, data, codes.get())) return nullptr;
  return codes;
}

void write_differencing(const Differences& differences, FieldDraft& draft, CodeWriter& data) {
  // Four octets also tell our reader that a float won't hold the values.
  const unsigned width = draft.rule.is_finer_than_float() ? 32 : (draft.rule.width + 2 + 7) / 8 * 8;
  draft.section.set(48, 1, static_cast<double>(differences.first_values.size()));
  draft.section.set(49, 1, width / 8.0);
  std::vector<std::uint32_t> numbers = differences.first_values;
  numbers.push_back((differences.minimum < 0 ? 1U << (width - 1) : 0) | std::abs(differences.minimum));
  data.put(numbers, width);
}

}  // namespace

bool is_constant_complex(const Section& section, std::uint64_t data_length) {
  const bool has_no_groups = section.u32(32) == 0;
  return has_no_groups || (read_scaling(section).width == 0 && data_length == 0 && section.u8(23) == 0);
}

std::unique_ptr<Unpacker> unpack_complex(PackedField& field) {
  const Scaling scaling = read_scaling(field.section);
  if (is_constant_complex(field.section, field.data.size())) return constant_values(scaling);
  const Bytes data = field.data.all();
  std::uint64_t position = 0;
  const Differencing differencing = read_differencing(field.section, data, position);
  const StoredGroups groups = read_groups(field.section, data, position, field.count);
  if (auto codes = decode_as<std::int32_t>(groups, differencing, data, field.count))
    return scaled_codes(scaling, std::move(codes));
  if (auto codes = decode_as<std::int64_t>(groups, differencing, data, field.count))
    return scaled_codes(scaling, std::move(codes));
  fail("its spatial differences add up to impossible values");
}

void pack_complex(FieldDraft& draft) {
  std::vector<std::uint32_t> numbers;
  numbers.reserve(draft.count);
  draft.visit_codes([&](auto codes) { numbers.insert(numbers.end(), codes.begin(), codes.end()); });
  const Differences differences = take_differences(numbers, draft.rule.width);
  const Groups groups = split_into_groups(numbers);
  SectionWriter& section = draft.section;
  CodeWriter data;
  section.set(10, 2, differences.first_values.empty() ? 2 : 3);
  if (!differences.first_values.empty()) write_differencing(differences, draft, data);
  section.set(22, 1, 1);  // groups of any length (code table 5.4)
  section.set(23, 1, 0);  // missing values are in the bit-map
  section.set(32, 4, static_cast<double>(groups.lengths.size()));
  section.set(36, 1, 0);
  section.set(38, 4, kGroupLengthStep);
  section.set(42, 1, kGroupLengthStep);
  section.set(43, 4, groups.lengths.back());

  const auto write_list = [&](const std::vector<std::uint32_t>& list, std::size_t octet, unsigned narrowest) {
    const unsigned width = std::max<unsigned>(narrowest, std::bit_width(*std::max_element(list.begin(), list.end())));
    section.set(octet, 1, width);
    data.put(list, width);
    data.pad();
  };
  std::vector<std::uint32_t> scaled_lengths(groups.lengths.size());
  std::transform(groups.lengths.begin(), groups.lengths.end(), scaled_lengths.begin(),
                 [](std::uint32_t length) { return (length - 1) / kGroupLengthStep; });
  // Readers take the references' width for that of the values, and none for a constant field.
  write_list(groups.references, 20, differences.first_values.empty() ? draft.rule.width : 1);
  write_list(groups.widths, 37, 1);
  write_list(scaled_lengths, 47, 1);
  std::span rest(numbers);
  for (std::size_t i = 0; i < groups.lengths.size(); rest = rest.subspan(groups.lengths[i++])) {
    const std::span group = rest.first(groups.lengths[i]);
    for (std::uint32_t& number : group) number -= groups.references[i];
    data.put(group, groups.widths[i]);
  }
  draft.set_data(std::move(data).finish());
}

}  // namespace metcodes::grib2
