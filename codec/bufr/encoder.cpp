#include "codec/bufr/encoder.h"

#include <limits>

#include "codec/bufr/header.h"

namespace metcodes {
namespace {

constexpr std::uint32_t kMostSubsets = 65'535;
constexpr std::uint64_t kMostDataBits = 8 * ((1 << 24) - (1 << 16));  // the rest is for the other sections

// Writes numbers until one needs more care, and returns how many. It calls nothing, so that all stays in registers.
[[gnu::noinline]] std::size_t put_plain_numbers(const Step* steps, const double* numbers, std::size_t count,
                                                BitPacker::Cursor& place) {
  BitPacker::Cursor cursor = place;
  std::size_t at = 0;
  for (; at < count; ++at) {
    const Encoding& encoding = steps[at].encoding;
    const unsigned width = encoding.width;
    if (encoding.is_text || width - 1 >= kMostExactBits) break;
    std::int64_t raw = (std::int64_t{1} << width) - 1;
    if (const double number = numbers[at]; number == number) {
      const double figure = number * encoding.divisor - encoding.addend;
      const double rounded = (encoding.scale < 0 ? figure / encoding.multiplier : figure) + 0.5;
      if (!(rounded >= 0 && rounded < static_cast<double>(raw))) break;
      raw = static_cast<std::int64_t>(rounded);
    }
    cursor.put(raw, width);
  }
  place = cursor;
  return at;
}

// Writes each value as it comes.
class PlainSink {
 public:
  PlainSink(const SubsetValues& values, BitPacker& out, std::string& text)
      : values_(values), out_(out), text_(text), cursor_(out.open(values.numbers.size())) {}

  void put(const DataField& field, bool /*joins*/ = false) {
    const Encoding& encoding = field.encoding;
    const double number = values_.numbers[field.index];
    if (encoding.is_text) {
      text_.clear();
      append_text(values_, field, text_);
      out_.close(cursor_);
      out_.put(as_bytes(text_));
      cursor_ = out_.open(values_.numbers.size());
      return;
    }
    const std::uint64_t raw = is_structure(field.step) ? raw_structure(number, field) : raw_number(number, field);
    if (encoding.width != 0) cursor_.put(raw, encoding.width);
  }

  void put_run(const Plan& plan, std::span<const Step> steps, std::size_t index) {
    for (std::size_t at = 0; at < steps.size(); ++at) {
      at += put_plain_numbers(&steps[at], &values_.numbers[index + at], steps.size() - at, cursor_);
      if (at < steps.size()) put({plan, steps[at], steps[at].encoding, index + at});
    }
  }

  void finish() { out_.close(cursor_); }

 private:
  const SubsetValues& values_;
  BitPacker& out_;
  std::string& text_;
  BitPacker::Cursor cursor_;
};

// Lays out the columns of a compressed message by its first subset.
struct ColumnSink {
  void put(const DataField& field, bool joins = false) { columns.add_column(values, field, joins); }
  void put_run(const Plan& plan, std::span<const Step> steps, std::size_t index) {
    for (const Step& step : steps) put({plan, step, step.encoding, index++});
  }

  void finish() {}

  const SubsetValues& values;
  CompressedColumns& columns;
};

// A dynamic plan has steps for as many fields as are ever in force. Those that are not have no width.
Encoding associated_encoding(const Plan& plan, const Step& step, const Operators& operators) {
  const std::vector<std::uint16_t>& widths = operators.associated_fields();
  if (!plan.dynamic) return step.encoding;
  return step.count < widths.size() ? associated_field_encoding(widths[step.count]) : Encoding();
}

}  // namespace

void BufrEncoder::start(std::shared_ptr<const Plan> plan, bool compressed) {
  if (plan->has_quality || plan->tables.id().crex) fail("only BUFR without quality operators can be written");
  if (plan != plan_) columns_.clear();
  plan_ = std::move(plan);
  compressed_ = compressed;
  subsets_ = 0;
  data_.truncate(0);
  columns_.drop_subsets();
}

template <typename Sink>
void BufrEncoder::follow_plan(const SubsetValues& values, Sink sink) {
  const Plan& plan = *plan_;
  Operators operators;
  const std::size_t size = values.numbers.size();
  std::size_t index = 0;
  unsigned associated_bits = 0;
  const auto take = [&](std::size_t count) {
    if (count > size - index) fail("a subset has fewer values than its template");
    index += count;
    return index - count;
  };
  turns_left_.clear();
  const std::span<const Step> steps = plan.steps;
  for (std::size_t at = 0; at < steps.size(); ++at) {
    const Step& step = steps[at];
    if (step.op == Op::value && !plan.dynamic) {
      sink.put_run(plan, {&step, step.count}, take(step.count));
      at += step.count - 1;
    } else if (step.op == Op::value || step.op == Op::factor) {
      sink.put({plan, step, plan.dynamic ? operators.encode(plan.element(step)) : step.encoding, take(1)});
    } else if (step.op == Op::associated) {
      const Encoding encoding = associated_encoding(plan, step, operators);
      associated_bits = (step.count == 0 ? 0 : associated_bits) + encoding.width;
      if (step.count != 0 && associated_bits > std::numeric_limits<double>::digits)
        fail("nested associated fields of ", associated_bits, " bits are too wide");
      sink.put({plan, step, encoding, take(1)}, step.count != 0 && encoding.width != 0);
    } else if (step.gives_slot()) {
      sink.put({plan, step, step.encoding, take(1)});
      if (step.op == Op::reference)
        operators.set_reference(plan.element(step).descriptor, static_cast<std::int64_t>(values.numbers[index - 1]));
    } else if (step.op == Op::operation && plan.dynamic) {
      operators.apply(step.descriptor);
    } else if (step.op == Op::loop) {
      const std::uint32_t turns = step.count != 0 ? step.count : static_cast<std::uint32_t>(values.numbers[index - 1]);
      if (turns == 0)
        at = step.link;
      else
        turns_left_.push_back(step.repeats ? 1 : turns);
    } else if (step.op == Op::end) {
      if (--turns_left_.back() != 0)
        at = step.link;
      else
        turns_left_.pop_back();
    }
  }
  if (index != size) fail("a subset has more values than its template");
  sink.finish();
}

bool BufrEncoder::add(const SubsetValues& values) {
  if (subsets_ == kMostSubsets) return false;
  if (!compressed_) {
    const std::uint64_t before = data_.size();
    follow_plan(values, PlainSink(values, data_, text_));
    if (data_.size() > kMostDataBits && subsets_ != 0) {
      data_.truncate(before);
      return false;
    }
  } else {
    const bool suits = columns_.suits(*plan_, values);
    if (subsets_ != 0 && (!suits || columns_.bits_per_subset() * (subsets_ + 2) > kMostDataBits)) return false;
    if (!suits) {
      columns_.clear();
      follow_plan(values, ColumnSink{values, columns_});
    }
    columns_.add_subset(*plan_, values);
  }
  ++subsets_;
  return true;
}

Bytes BufrEncoder::finish(const Header& header) {
  if (compressed_) columns_.write(data_);
  write_bufr_message(header, {subsets_, compressed_, data_.padded()}, message_);
  subsets_ = 0;
  return message_;
}

}  // namespace metcodes
