#include "codec/bufr/compressed_columns.h"

#include <bit>

#include "codec/descriptors/message.h"

namespace metcodes {
namespace {

constexpr unsigned kWidestSpread = 63, kWidestPlain = 30;

// An increment of all ones is missing, so no value may have it.
unsigned spread_of(std::uint64_t range) { return std::bit_width(range + 1); }

void write_numbers(std::span<const std::uint64_t> raws, unsigned width, bool never_missing, BitPacker& out) {
  const std::uint64_t missing = never_missing ? ~std::uint64_t{0} : all_ones(width);
  std::uint64_t least = raws[0], most = 0, most_known = 0;
  for (const std::uint64_t raw : raws) {
    least = std::min(least, raw);
    most = std::max(most, raw);
    most_known = std::max(most_known, raw == missing ? 0 : raw);
  }
  const unsigned spread = least == most ? 0 : spread_of(most_known - least);
  BitPacker::Cursor cursor = out.open(raws.size() + 2);
  cursor.put(least, width);
  cursor.put(spread, kSpreadBits);
  if (const std::uint64_t ones = all_ones(spread); spread != 0)
    for (const std::uint64_t raw : raws) cursor.put(raw == missing ? ones : raw - least, spread);
  out.close(cursor);
}

void write_texts(std::string_view all, std::size_t size, BitPacker& out) {
  const bool varies = all.substr(size) != all.substr(0, all.size() - size);
  out.put(as_bytes(varies ? std::string(size, '\0') : std::string(all.substr(0, size))));
  out.put(varies ? size : 0, kSpreadBits);
  if (varies) out.put(as_bytes(all));
}

}  // namespace

void CompressedColumns::clear() {
  steps_.clear();
  encodings_.clear();
  for (std::vector<double>* list : {&scales_.factors, &scales_.offsets, &scales_.limits}) list->clear();
  odd_.clear();
  shared_.clear();
  subsets_ = bits_per_subset_ = 0;
}

void CompressedColumns::drop_subsets() {
  subsets_ = 0;
  for (OddColumn& column : odd_) {
    column.raws.clear();
    column.texts.clear();
  }
}

void CompressedColumns::add_column(const SubsetValues& values, const DataField& field, bool joins) {
  const Encoding& encoding = field.encoding;
  const double number = values.numbers[field.index];
  if (is_structure(field.step)) raw_structure(number, field);  // the plan is followed by it
  // The width of the increments has six bits, and counts bytes for a text.
  if (is_structure(field.step) || encoding.width > (encoding.is_text ? 8 * kWidestSpread : kWidestSpread - 1)) {
    Shared& shared = shared_.emplace_back(Shared{field.index, number});
    if (encoding.is_text) append_text(values, field, shared.text);
  }
  if (joins && (odd_.empty() || odd_.back().index + 1 != field.index)) odd_.push_back({field.index - 1, false});
  const bool is_odd = joins || is_structure(field.step) || encoding.is_text || encoding.never_missing ||
                      encoding.width - 1U >= kWidestPlain;
  if (is_odd) odd_.push_back({field.index, joins});
  steps_.push_back(&field.step);
  encodings_.push_back(encoding);
  scales_.factors.push_back(is_odd ? 0 : encoding.divisor / encoding.multiplier);
  scales_.offsets.push_back(is_odd ? 0 : 0.5 - encoding.addend / encoding.multiplier);
  scales_.limits.push_back(is_odd ? 1 : static_cast<double>(all_ones(encoding.width)));
  bits_per_subset_ += std::max<unsigned>(encoding.width + kSpreadBits, 16);
}

bool CompressedColumns::suits(const Plan& plan, const SubsetValues& values) const {
  // In order, because a factor that differs shifts the values after it.
  return !steps_.empty() && values.numbers.size() == steps_.size() &&
         std::ranges::all_of(shared_, [&](const Shared& shared) {
           if (shared.text.empty())
             return std::bit_cast<std::uint64_t>(values.numbers[shared.index]) ==
                    std::bit_cast<std::uint64_t>(shared.number);
           std::string text;
           append_text(values, field_at(plan, shared.index), text);
           return text == shared.text;
         });
}

void CompressedColumns::add_subset(const Plan& plan, const SubsetValues& values) {
  const std::size_t count = steps_.size(), start = subsets_ * count;
  if (figures_.size() < start + count) figures_.resize(start + count);
  // Only the exact way can tell what is wrong, and takes a number on the very edge of its range.
  if (!to_whole_numbers(values.numbers, scales_, &figures_[start]))
    for (std::size_t index = 0; index < count; ++index)
      if (const double number = values.numbers[index]; scales_.factors[index] != 0 && number == number)
        figures_[start + index] = static_cast<std::int32_t>(raw_number(number, field_at(plan, index)));
  for (OddColumn& column : odd_) {
    const DataField field = field_at(plan, column.index);
    const double number = values.numbers[column.index];
    if (field.encoding.is_text)
      append_text(values, field, column.texts);
    else
      column.raws.push_back(is_structure(field.step) ? raw_structure(number, field) : raw_number(number, field));
  }
  ++subsets_;
}

// A missing figure is -1: the largest without a sign, the least with one, and it leaves its sign in `any_`.
void CompressedColumns::find_ranges() {
  const std::size_t count = steps_.size();
  for (std::vector<std::int32_t>* list : {&least_, &most_, &any_})
    list->assign(figures_.data(), figures_.data() + count);
  std::int32_t *const least = least_.data(), *const most = most_.data(), *const any = any_.data();
  for (std::size_t subset = 1; subset < subsets_; ++subset) {
    const std::int32_t* const figures = &figures_[subset * count];
    for (std::size_t index = 0; index < count; ++index) {
      const std::int32_t figure = figures[index];
      least[index] = static_cast<std::int32_t>(std::min<std::uint32_t>(least[index], figure));
      most[index] = std::max(most[index], figure);
      any[index] |= figure;
    }
  }
}

void CompressedColumns::write_plain(std::size_t first, std::size_t end, BitPacker& out) const {
  const std::size_t count = steps_.size(), subsets = subsets_;
  for (std::size_t index = first; index < end; ++index) {
    const unsigned width = encodings_[index].width;
    const std::int32_t least = least_[index], most = most_[index];
    const unsigned spread = least == most && (least < 0 || any_[index] >= 0) ? 0 : spread_of(most - least);
    BitPacker::Cursor cursor = out.open(subsets + 2);
    cursor.put((least & all_ones(width)) << kSpreadBits | spread, width + kSpreadBits);
    if (spread != 0) {
      const auto increment = [figures = &figures_[index], count, least, ones = all_ones(spread)](std::size_t subset) {
        const std::int32_t figure = figures[subset * count];
        return ((figure - least) | figure >> 31) & ones;
      };
      std::size_t subset = 0;
      for (; subset + 2 <= subsets; subset += 2)
        cursor.put(increment(subset) << spread | increment(subset + 1), 2 * spread);
      if (subset < subsets) cursor.put(increment(subset), spread);
    }
    out.close(cursor);
  }
}

// Returns the next. Nested associated fields are stored as one, the first defined in its highest bits.
std::size_t CompressedColumns::write_odd(std::size_t odd, BitPacker& out) {
  OddColumn& column = odd_[odd];
  Encoding encoding = encodings_[column.index];
  for (++odd; odd < odd_.size() && odd_[odd].joins; ++odd) {
    const unsigned width = encodings_[odd_[odd].index].width;
    for (std::size_t subset = 0; subset < subsets_; ++subset)
      column.raws[subset] = column.raws[subset] << width | odd_[odd].raws[subset];
    encoding.width += width;
    encoding.never_missing = true;
  }
  if (encoding.width != 0 && encoding.is_text) write_texts(column.texts, encoding.width / 8, out);
  if (encoding.width != 0 && !encoding.is_text) write_numbers(column.raws, encoding.width, encoding.never_missing, out);
  return odd;
}

void CompressedColumns::write(BitPacker& out) {
  find_ranges();
  std::size_t index = 0;
  for (std::size_t odd = 0; odd < odd_.size(); index = odd_[odd - 1].index + 1) {
    write_plain(index, odd_[odd].index, out);
    odd = write_odd(odd, out);
  }
  write_plain(index, steps_.size(), out);
}

}  // namespace metcodes
