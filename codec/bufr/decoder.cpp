#include "codec/bufr/decoder.h"

#include "codec/descriptors/interpreter.h"

namespace metcodes {
namespace {

constexpr std::string_view kMisfit = "; the data does not fit its descriptors and tables";

// In place: a Slot that is returned is put together on the stack, and copying it from there stalls the processor.
void set_shared(Slot& slot, double value) { new (&slot) Slot{.value = value, .about = Slot::kNone}; }

Slot text_slot(std::uint64_t bit, std::uint64_t bytes, bool varies) {
  return Slot{.value = kMissing,
              .about = Slot::kNone,
              .bit = static_cast<std::uint32_t>(bit),
              .size = static_cast<std::int16_t>(bytes),
              .spread = varies ? std::uint8_t{1} : std::uint8_t{0},
              .is_text = true};
}

double scaled(double raw, const Encoding& encoding) {
  return (raw * encoding.multiplier + encoding.addend) / encoding.divisor;
}

double number(std::uint64_t raw, const Encoding& encoding) {
  return raw == all_ones(encoding.width) && !encoding.never_missing ? kMissing
                                                                    : scaled(static_cast<double>(raw), encoding);
}

// Whether one load holds a number, with `more` bits after it.
bool is_short(const Encoding& encoding, unsigned more = 0) {
  return encoding.width - 1U < kMaxSingleLoadBits - more && !encoding.is_text;
}

// Eight bytes must follow the position.
std::uint64_t load_bits(const std::uint8_t* data, std::uint64_t position, unsigned width) {
  return load_big_endian(data + position / 8) << (position % 8) >> (64 - width);
}

// As `number`. Whether a value is missing can't be foreseen, so it chooses without a branch.
double short_number(std::uint64_t raw, const Encoding& encoding) {
  const std::uint64_t missing = -((raw + 1) >> encoding.width & (encoding.never_missing ? 0U : 1U));
  const auto value =
      std::bit_cast<std::uint64_t>(scaled(static_cast<double>(static_cast<std::int64_t>(raw)), encoding));
  return std::bit_cast<double>((value & ~missing) | (std::bit_cast<std::uint64_t>(kMissing) & missing));
}

class BitSource {
 public:
  explicit BitSource(Bytes data) : data_(data), end_(data.size() * 8) {}

  std::uint64_t position() const { return position_; }
  void seek(std::uint64_t position) { position_ = position; }

 protected:
  // Returns where the bits start.
  std::uint64_t skip(std::uint64_t bits, const Step& step) {
    if (position_ + bits > end_) [[unlikely]]
      fail("section 4 ends at descriptor ", step.descriptor.text(), kMisfit);
    position_ += bits;
    return position_ - bits;
  }
  std::uint64_t take(unsigned bits, const Step& step) { return read_bits(data_, skip(bits, step), bits); }

  Bytes data_;
  std::uint64_t position_ = 0, end_;
};

class PlainSource : public BitSource {
 public:
  using BitSource::BitSource;

  void read(const Encoding& encoding, const Step& step, Slot& slot) {
    if (encoding.is_text)
      slot = text_slot(skip(encoding.width, step), encoding.width / 8, false);
    else
      set_shared(slot, encoding.width == 0 ? kMissing : number(take(encoding.width, step), encoding));
  }

  [[gnu::always_inline]] void read_run(const Step* steps, std::uint32_t first_step, std::uint32_t count, Slot* slots) {
    const std::uint8_t* const data = data_.data();
    const std::uint64_t safe_end = end_ - std::min<std::uint64_t>(end_, 64);
    std::uint64_t position = position_;
    for (std::uint32_t i = 0; i < count; ++i) {
      const Encoding& encoding = steps[i].encoding;
      const unsigned width = encoding.width;
      if (is_short(encoding) && position < safe_end) [[likely]] {
        slots[i] = Slot{.value = short_number(load_bits(data, position, width), encoding),
                        .step = first_step + i,
                        .about = Slot::kNone};
        position += width;
      } else {
        position_ = position;
        read(encoding, steps[i], slots[i]);
        slots[i].step = first_step + i;
        position = position_;
      }
    }
    position_ = position;
  }

  // Bit-maps and confidences have few bits, and long runs of one value.
  void read_turns(const Step& step, std::uint32_t at, std::span<Slot> slots) {
    const Encoding encoding = step.encoding;
    const unsigned width = encoding.width;
    if (!is_short(encoding) || position_ + slots.size() * width > end_) {
      for (Slot& slot : slots) read_run(&step, at, 1, &slot);
      return;
    }
    std::uint64_t position = skip(slots.size() * width, step), last_raw = 0;
    double value = short_number(last_raw, encoding);
    for (auto slot = slots.begin(); slot != slots.end();) {
      const auto count = std::min<std::uint64_t>(slots.end() - slot, kMaxSingleLoadBits / width);
      std::uint64_t fields = read_bits(data_, position, count * width) << (64 - count * width);
      position += count * width;
      for (const auto end = slot + static_cast<std::ptrdiff_t>(count); slot != end; ++slot, fields <<= width) {
        if (const std::uint64_t raw = fields >> (64 - width); raw != last_raw) [[unlikely]]
          value = short_number(last_raw = raw, encoding);
        *slot = Slot{.value = value, .step = at, .about = Slot::kNone};
      }
    }
  }
};

// Each value is a minimum, the width of the increments, and an increment for each subset (94.6.3).
class CompressedSource : public BitSource {
 public:
  CompressedSource(Bytes data, std::uint32_t subsets) : BitSource(data), subsets_(subsets) {}

  /// From now on, gives the values of this subset alone, from the start.
  void choose(std::uint32_t subset) {
    only_ = subset;
    position_ = 0;
  }

  [[gnu::noinline]] void read(const Encoding& encoding, const Step& step, Slot& slot) {
    if (encoding.width == 0) {
      set_shared(slot, kMissing);
      slot.is_text = encoding.is_text;
      return;
    }
    const std::uint64_t start = skip(encoding.width, step);
    const auto spread = static_cast<unsigned>(take(kSpreadBits, step));
    const std::uint64_t each = encoding.is_text ? spread * 8 : spread;
    const std::uint64_t increments = skip(each * subsets_, step);
    if (encoding.is_text) {
      slot = spread == 0 ? text_slot(start, encoding.width / 8, false)
                         : text_slot(increments + each * only_.value_or(0), spread, !only_);
      return;
    }
    const std::uint64_t minimum = read_bits(data_, start, encoding.width);
    if (spread == 0) {
      set_shared(slot, number(minimum, encoding));
      return;
    }
    if (spread > encoding.width + kSlack)
      fail(step.descriptor.text(), " has ", encoding.width, " bits, but its increments have ", spread, kMisfit);
    if (only_) {
      const std::uint64_t increment = read_bits(data_, increments + each * *only_, spread);
      const bool missing =
          (increment == all_ones(spread) || increment == all_ones(encoding.width) - minimum) && !encoding.never_missing;
      set_shared(slot,
                 missing ? kMissing : scaled(static_cast<double>(minimum) + static_cast<double>(increment), encoding));
      return;
    }
    set_column(slot, static_cast<double>(minimum), increments, spread, encoding);
  }

  // The usual case of `read` stands beside it, for speed.
  [[gnu::always_inline]] void read_run(const Step* steps, std::uint32_t first_step, std::uint32_t count, Slot* slots) {
    for (std::uint32_t i = 0; i < count; ++i) {
      if (!read_short(steps[i].encoding, slots[i])) read(steps[i].encoding, steps[i], slots[i]);
      slots[i].step = first_step + i;
    }
  }

 private:
  static constexpr unsigned kSlack = 8;

  static void set_column(Slot& slot, double minimum, std::uint64_t increments, unsigned spread,
                         const Encoding& encoding) {
    set_shared(slot, minimum + static_cast<double>(encoding.reference));
    slot.bit = static_cast<std::uint32_t>(increments);
    slot.size = encoding.scale;
    slot.spread = static_cast<std::uint8_t>(spread);
    slot.width = encoding.never_missing ? 0 : encoding.width;
  }

  [[gnu::always_inline]] bool read_short(const Encoding& encoding, Slot& slot) {
    if (!is_short(encoding, kSpreadBits) || position_ + 64 > end_ || only_) return false;
    const std::uint64_t both = load_bits(data_.data(), position_, encoding.width + kSpreadBits);
    const auto spread = static_cast<unsigned>(both & all_ones(kSpreadBits));
    const std::uint64_t increments = position_ + encoding.width + kSpreadBits;
    const std::uint64_t end = increments + std::uint64_t{spread} * subsets_;
    if (end > end_ || spread > encoding.width + kSlack) return false;
    position_ = end;
    const std::uint64_t minimum = both >> kSpreadBits;
    if (spread == 0)
      set_shared(slot, short_number(minimum, encoding));
    else
      set_column(slot, static_cast<double>(static_cast<std::int64_t>(minimum)), increments, spread, encoding);
    return true;
  }

  std::uint32_t subsets_;
  std::optional<std::uint32_t> only_;
};

// Section 4 is filled with zeros to a whole byte and, in editions 2 and 3 and by some encoders since, to an even one.
void check_exact_fit(Message& message, std::uint64_t position) {
  constexpr std::uint64_t kMostBits = 15;
  const std::uint64_t left = message.data.size() * 8 - position;
  if (left > kMostBits || (left != 0 && read_bits(message.data, position, static_cast<unsigned>(left)) != 0))
    fail(left, " bits of section 4 are left after the last subset", kMisfit);
  message.doubt = message.plan->doubt;
}

// What is left after the last subset tells of tables other than the encoder's, unless it is padding. But centres
// that append quality information to a report sometimes append more than they describe.
void check_rest(Message& message, std::uint64_t position) {
  constexpr std::size_t kMostPadding = 3;
  if (!message.plan->doubt.empty()) return check_exact_fit(message, position);
  const Bytes rest = message.data.subspan((position + 7) / 8);
  if (rest.size() <= kMostPadding || std::ranges::all_of(rest, [](std::uint8_t byte) { return byte == 0; })) return;
  const bool read_in_one_go = message.header.compressed || message.header.subsets == 1;
  if (!message.plan->steps.back().in_quality || !read_in_one_go)
    fail(rest.size(), " bytes of section 4 are left after the last subset", kMisfit);
  message.doubt = concat(rest.size(), " bytes with no descriptors follow its quality information, ",
                         "which may be incomplete or out of place");
}

std::uint64_t decode_compressed(Message& message, std::uint32_t subsets, InterpreterMemory& memory,
                                const Limits& limits) {
  CompressedSource source(message.data, subsets);
  try {
    Interpreter(message, source, memory, limits).read_block(subsets);
    return source.position();
  } catch (const SubsetsDiffer&) {
    Interpreter interpreter(message, source, memory, limits);
    std::uint64_t end = 0;
    for (std::uint32_t subset = 0; subset < subsets; ++subset) {
      source.choose(subset);
      interpreter.read_block(1);
      if (subset != 0 && source.position() != end)
        fail("its subsets differ in length, which compression does not allow");
      end = source.position();
    }
    return end;
  }
}

}  // namespace

void decode_bufr_data(Message& message, InterpreterMemory& memory, const Limits& limits) {
  const auto subsets = static_cast<std::uint32_t>(message.header.subsets);
  message.data = message.header.data;
  if (message.header.compressed && subsets != 0)
    return check_rest(message, decode_compressed(message, subsets, memory, limits));
  PlainSource source(message.data);
  Interpreter interpreter(message, source, memory, limits);
  for (std::uint32_t subset = 0; subset < subsets; ++subset) interpreter.read_block(1);
  check_rest(message, source.position());
}

}  // namespace metcodes
