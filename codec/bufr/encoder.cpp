#include "codec/bufr/encoder.h"

#include <cmath>
#include <limits>

#include "codec/bufr/header.h"

namespace metcodes {
namespace {

constexpr std::uint32_t kMostSubsets = 65'535;
constexpr std::uint64_t kMostDataBits = 8 * ((1 << 24) - (1 << 16));  // the rest is for the other sections

// Writes each value as it comes.
class PlainSink {
 public:
  PlainSink(const SubsetValues& values, BitPacker& out) : values_(values), out_(out) {}

  void put(const DataField& field, bool /*joins*/ = false) {
    const double value = values_.numbers[field.index];
    if (field.encoding.is_text) {
      text_.clear();
      append_text(values_, field, text_);
      return out_.put(as_bytes(text_));
    }
    const bool is_structure = field.step.op == Op::factor || field.step.op == Op::reference;
    const std::uint64_t raw = is_structure ? raw_structure(value, field) : raw_number(value, field);
    if (field.encoding.width != 0) out_.put(raw, field.encoding.width);
  }

  void put_run(const Plan& plan, std::span<const Step> steps, std::size_t index) {
    const double* const numbers = values_.numbers.data();
    BitPacker::Cursor cursor = out_.open(steps.size());
    for (const Step& step : steps) {
      if (const Encoding& encoding = step.encoding; encoding.is_text || encoding.width == 0) [[unlikely]] {
        out_.close(cursor);
        put({plan, step, encoding, index});
        cursor = out_.open(steps.size());
      } else {
        cursor.put(raw_number(numbers[index], {plan, step, encoding, index}), encoding.width);
      }
      ++index;
    }
    out_.close(cursor);
  }

 private:
  const SubsetValues& values_;
  BitPacker& out_;
  std::string text_;
};

// Lays out the columns of a compressed message by its first subset.
struct ColumnSink {
  void put(const DataField& field, bool joins = false) { columns.add_column(values, field, joins); }
  void put_run(const Plan& plan, std::span<const Step> steps, std::size_t index) {
    for (const Step& step : steps) put({plan, step, step.encoding, index++});
  }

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
  plan_ = std::move(plan);
  compressed_ = compressed;
  subsets_ = 0;
  data_.truncate(0);
  columns_.clear();
}

template <typename Sink>
void BufrEncoder::follow_plan(const SubsetValues& values, Sink& sink) {
  const Plan& plan = *plan_;
  Operators operators;
  std::size_t index = 0;
  unsigned associated_bits = 0;
  const auto take = [&](std::size_t count) {
    if (count > values.numbers.size() - index) fail("a subset has fewer values than its template");
    index += count;
    return index - count;
  };
  turns_left_.clear();
  for (std::size_t at = 0; at < plan.steps.size(); ++at) {
    const Step& step = plan.steps[at];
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
      const std::uint32_t turns = step.count != 0 ? step.count : std::llround(values.numbers[index - 1]);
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
  if (index != values.numbers.size()) fail("a subset has more values than its template");
}

bool BufrEncoder::add(const SubsetValues& values) {
  if (subsets_ == kMostSubsets) return false;
  if (!compressed_) {
    const std::uint64_t before = data_.size();
    PlainSink sink(values, data_);
    follow_plan(values, sink);
    if (data_.size() > kMostDataBits && subsets_ != 0) {
      data_.truncate(before);
      return false;
    }
  } else if (subsets_ == 0) {
    ColumnSink sink{values, columns_};
    follow_plan(values, sink);
  } else if (columns_.bits_per_subset() * (subsets_ + 2) > kMostDataBits || !columns_.add_subset(*plan_, values)) {
    return false;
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
