#include "codec/bufr/compressed_columns.h"

#include <bit>

namespace metcodes {
namespace {

constexpr unsigned kSpreadBits = 6, kWidestSpread = 63;
constexpr std::size_t kNotStored = ~std::size_t{0};
constexpr std::uint64_t kVaries = 0xFFF5'5555'5555'5555;  // a NaN that no arithmetic makes

bool is_structure(const Step& step) { return step.op == Op::factor || step.op == Op::reference; }

}  // namespace

void CompressedColumns::clear() {
  columns_.clear();
  constants_.clear();
  shared_.clear();
  texts_.clear();
  raws_used_ = bits_per_subset_ = 0;
  subsets_ = 1;
}

void CompressedColumns::add_column(const SubsetValues& values, const DataField& field, bool joins) {
  const Encoding& encoding = field.encoding;
  const double value = values.numbers[field.index];
  Column column{&field.step, encoding, joins, 0, kNotStored};
  if (encoding.is_text) {
    column.stored = texts_.size();
    append_text(values, field, texts_.emplace_back());
  } else {
    column.raw = is_structure(field.step) ? raw_structure(value, field) : raw_number(value, field);
  }
  // The width of the increments has six bits, and counts bytes for a text.
  if (is_structure(field.step) || encoding.width > (encoding.is_text ? 8 * kWidestSpread : kWidestSpread - 1))
    shared_.push_back(columns_.size());
  columns_.push_back(column);
  constants_.push_back(encoding.is_text ? kVaries : std::bit_cast<std::uint64_t>(value));
  bits_per_subset_ += encoding.width + kSpreadBits;
}

bool CompressedColumns::fits_first(const Plan& plan, const SubsetValues& values) {
  if (values.numbers.size() != columns_.size()) return false;
  // In order, because a factor that differs shifts the values after it.
  for (const std::size_t index : shared_) {
    const Column& column = columns_[index];
    if (!column.encoding.is_text) {
      if (std::bit_cast<std::uint64_t>(values.numbers[index]) != constants_[index]) return false;
      continue;
    }
    std::string text;
    append_text(values, {plan, *column.step, column.encoding, index}, text);
    if (!texts_[column.stored].starts_with(text)) return false;
  }
  return true;
}

std::vector<std::uint64_t>& CompressedColumns::raws_of(Column& column) {
  if (column.stored == kNotStored) [[unlikely]] {
    if (raws_used_ == raws_.size()) raws_.emplace_back();
    column.stored = raws_used_++;
    raws_[column.stored].assign(subsets_, column.raw);
  }
  return raws_[column.stored];
}

bool CompressedColumns::add_subset(const Plan& plan, const SubsetValues& values) {
  if (!fits_first(plan, values)) return false;
  const double* const numbers = values.numbers.data();
  std::uint64_t* const constants = constants_.data();
  for (std::size_t index = 0, size = columns_.size(); index < size; ++index) {
    if (std::bit_cast<std::uint64_t>(numbers[index]) == constants[index] && constants[index] != kVaries) continue;
    constants[index] = kVaries;
    Column& column = columns_[index];
    const DataField field{plan, *column.step, column.encoding, index};
    if (column.encoding.is_text)
      append_text(values, field, texts_[column.stored]);
    else
      raws_of(column).push_back(raw_number(numbers[index], field));
  }
  ++subsets_;
  return true;
}

void CompressedColumns::write(BitPacker& out) {
  for (std::size_t index = 0; index < columns_.size();) {
    Column& column = columns_[index++];
    // Nested associated fields are stored as one, the first defined in its highest bits.
    for (; index < columns_.size() && columns_[index].joins; ++index) {
      Column& inner = columns_[index];
      raws_of(inner);
      std::vector<std::uint64_t>& raws = raws_of(column);
      for (std::size_t subset = 0; subset < subsets_; ++subset)
        raws[subset] = raws[subset] << inner.encoding.width | raws_of(inner)[subset];
      column.encoding.width += inner.encoding.width;
      column.encoding.never_missing = true;
    }
    if (column.encoding.width == 0) continue;
    column.encoding.is_text ? write_text(column, out) : write_number(column, out);
  }
}

void CompressedColumns::write_number(Column& column, BitPacker& out) {
  const unsigned width = column.encoding.width;
  const std::span<const std::uint64_t> raws =
      column.stored == kNotStored ? std::span(&column.raw, 1) : std::span(raws_[column.stored]);
  const std::uint64_t missing = column.encoding.never_missing ? ~std::uint64_t{0} : all_ones(width);
  std::uint64_t least = raws[0], most = 0, most_known = 0;
  for (const std::uint64_t raw : raws) {
    least = std::min(least, raw);
    most = std::max(most, raw);
    most_known = std::max(most_known, raw == missing ? 0 : raw);
  }
  // An increment of all ones is missing, so no value may have it.
  const auto spread = static_cast<unsigned>(least == most ? 0 : std::bit_width(most_known - least + 1));
  BitPacker::Cursor cursor = out.open(raws.size() + 2);
  cursor.put(least, width);
  cursor.put(spread, kSpreadBits);
  if (const std::uint64_t ones = all_ones(spread); spread != 0)
    for (const std::uint64_t raw : raws) cursor.put(raw == missing ? ones : raw - least, spread);
  out.close(cursor);
}

void CompressedColumns::write_text(const Column& column, BitPacker& out) const {
  const std::string_view all = texts_[column.stored];
  const std::size_t size = column.encoding.width / 8;
  const bool varies = all.substr(size) != all.substr(0, all.size() - size);
  out.put(as_bytes(varies ? std::string(size, '\0') : std::string(all.substr(0, size))));
  out.put(varies ? size : 0, kSpreadBits);
  if (varies) out.put(as_bytes(all));
}

}  // namespace metcodes
