// Follows a plan through the data of a message. BUFR and CREX differ only in their Source.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "codec/descriptors/bitmaps.h"
#include "codec/error.h"
#include "codec/io/bit_reader.h"

namespace metcodes {

/// Thrown where the subsets of compressed data can't be decoded as one block.
struct SubsetsDiffer {};

/// Memory that an interpreter reuses from message to message.
struct InterpreterMemory {
  struct Turns {
    std::uint32_t left;
    std::uint32_t slots;        ///< this and the next two are as they were at the start of the loop
    std::uint64_t start, work;  ///< the position in the data, and the work done
  };

  Bitmaps bitmaps;
  std::vector<Turns> loops;
  std::vector<Encoding> encodings;  ///< by slot, in a dynamic plan
};

/// A Source has:
///   void read(const Encoding&, const Step&, Slot&)  fills in all of a slot but `step`
///   void read_run(const Step*, uint32_t first_step, uint32_t count, Slot*)  the same for `count` values, with `step`
///   void read_turns(const Step&, uint32_t step, span<Slot>)  if it likes: the same for many values of one step
///   uint64_t position() and void seek(uint64_t)
template <typename Source>
class Interpreter {
 public:
  Interpreter(Message& message, Source& source, InterpreterMemory& memory, const Limits& limits)
      : message_(message), plan_(*message.plan), source_(source), memory_(memory), limits_(limits) {
    message.blocks.clear();
    message.choices.clear();
  }

  /// Decodes the next block, of this many subsets.
  void read_block(std::uint32_t subsets) {
    Block block{message_.subset_count(), subsets, used_, 0, static_cast<std::uint32_t>(message_.choices.size()), 0};
    first_slot_ = used_;
    most_slots_ = std::min({limits_.values_per_message / subsets, limits_.cache_bytes / sizeof(Slot), kIndexLimit});
    room_ = std::min<std::uint64_t>(message_.slots.size(), most_slots_);
    memory_.loops.clear();
    memory_.bitmaps.start_subset();
    if (plan_.dynamic) operators_ = {};
    const auto end = static_cast<std::uint32_t>(plan_.steps.size());
    for (std::uint32_t at = 0; at < end;) at = take_step(at);
    if (plan_.has_quality) memory_.bitmaps.next_target();  // checks the last bit-map
    block.slot_count = used_ - first_slot_;
    block.choice_count = static_cast<std::uint32_t>(message_.choices.size()) - block.first_choice;
    message_.blocks.push_back(block);
  }

 private:
  static constexpr std::uint64_t kIndexLimit = 1ULL << 31;
  static constexpr std::uint32_t kManyTurns = 1 << 16;

  // Returns the step to take next.
  std::uint32_t take_step(std::uint32_t at) {
    const Step& step = plan_.steps[at];
    switch (step.op) {
      case Op::value:
        if (plan_.dynamic) [[unlikely]] {
          read_element(at);
          break;
        }
        source_.read_run(&step, at, step.count, add_slots(step.count));
        return at + step.count;
      case Op::factor:
        read_factor(at);
        break;
      case Op::loop:
        return enter_loop(at);
      case Op::end:
        return end_turn(at);
      case Op::bit:
      case Op::quality:
        if (plan_.dynamic) [[unlikely]] {
          apply_bitmap(step.op, {&read_element(at), 1});
          break;
        }
        read_annex_run(at, step.count);
        return at + step.count;
      case Op::associated:
        return read_associated_fields(at);
      case Op::inserted:
        read(step.encoding, at);
        break;
      case Op::reference:
        read_reference(at);
        break;
      case Op::marker:
        read_marker(at);
        break;
      case Op::operation:
        if (plan_.dynamic) operators_.apply(step.descriptor);
        if (step.in_quality && is_bitmap_operator(step.descriptor)) {
          charge((used_ - first_slot_) / 16);
          memory_.bitmaps.apply(step.descriptor, plan_, {message_.slots.data() + first_slot_, used_ - first_slot_});
        }
        break;
      case Op::turn:
        break;
    }
    return at + 1;
  }

  Slot* add_slots(std::uint32_t count) {
    if (used_ + count > room_) [[unlikely]]
      grow(used_ + count);
    used_ += count;
    return message_.slots.data() + used_ - count;
  }

  void check_room(std::uint64_t needed) const {
    if (needed > most_slots_ && most_slots_ == limits_.cache_bytes / sizeof(Slot))
      fail("its values need more than ", limits_.cache_bytes >> 20, " MiB; METCODES_CACHE_MB raises the limit");
    if (needed > most_slots_) refuse_values();
  }

  [[gnu::noinline]] void grow(std::uint64_t needed) {
    check_room(needed);
    room_ = std::min(std::max({needed, room_ * 2, std::uint64_t{256}}), most_slots_);
    if (needed <= message_.slots.capacity()) room_ = std::min<std::uint64_t>(room_, message_.slots.capacity());
    message_.slots.resize(room_);
  }

  [[noreturn]] void refuse_values() const {
    fail("it holds more than ", limits_.values_per_message, " values; METCODES_MAX_VALUES raises the limit");
  }

  // Steps that read nothing count too, or a replication of operators could run for hours.
  void charge(std::uint64_t steps) {
    work_ += steps;
    if (work_ > limits_.values_per_message) [[unlikely]]
      refuse_values();
  }

  Slot& read(const Encoding& encoding, std::uint32_t at) {
    Slot& slot = *add_slots(1);
    source_.read(encoding, plan_.steps[at], slot);
    slot.step = at;
    if (plan_.dynamic && plan_.has_quality) {
      memory_.encodings.resize(used_ - first_slot_);
      memory_.encodings.back() = encoding;
    }
    return slot;
  }

  Slot& read_element(std::uint32_t at) {
    const Step& step = plan_.steps[at];
    if (!plan_.dynamic || (step.op == Op::factor && plan_.tables.id().crex)) return read(step.encoding, at);
    const tables::Element& element = plan_.element(step);
    return read(plan_.tables.id().crex ? operators_.encode_crex(element) : operators_.encode(element), at);
  }

  // The value of a slot that decides what follows.
  double shared(const Slot& slot) const { return slot.varies() ? common_value(slot) : slot.value; }

  [[gnu::noinline]] double common_value(const Slot& slot) const {
    std::vector<double> values(static_cast<std::size_t>(message_.header.subsets));
    message_.numbers(slot, 0, values);
    if (std::ranges::any_of(values, [&](double value) { return value != values[0]; })) {
      if (plan_.steps[slot.step].op == Op::factor)
        fail("a replication factor differs between its subsets, which compression does not allow");
      throw SubsetsDiffer();
    }
    return values[0];
  }

  void read_factor(std::uint32_t at) {
    const Slot& slot = read_element(at);
    const double count = slot.is_text ? kMissing : shared(slot);
    if (!(count >= 0 && count <= (plan_.steps[at].descriptor == kOptionalFactor ? 1 : kIndexLimit)))
      fail("replication factor ", plan_.steps[at].descriptor.text(), " is missing or out of range");
    message_.choices.push_back(static_cast<std::uint32_t>(count));
  }

  std::uint32_t enter_loop(std::uint32_t at) {
    const Step& step = plan_.steps[at];
    const std::uint32_t count = step.count != 0 ? step.count : message_.choices.back();
    if (count == 0) return step.link + 1;
    if (const Step& body = plan_.steps[at + 1]; step.link == at + 2 && !step.repeats && !plan_.dynamic &&
                                                (body.op == Op::bit || body.op == Op::quality) &&
                                                body.encoding.width != 0) {
      charge(count);
      read_annex_turns(at + 1, count);
      return step.link + 1;
    }
    if (count > kManyTurns) [[unlikely]]
      reserve_for(at, count);
    // The levels of a sounding, or the channels of a spectrum, are mostly one run of values.
    if (const Step& body = plan_.steps[at + 1]; body.op == Op::value && step.link == at + 1 + body.count &&
                                                !step.repeats && !plan_.dynamic && body.encoding.width != 0) {
      read_plain_turns(at, count);
      return step.link + 1;
    }
    memory_.loops.push_back({count, used_, source_.position(), work_});
    return at + 1;
  }

  [[gnu::noinline]] void read_plain_turns(std::uint32_t loop, std::uint32_t turns) {
    const Step& body = plan_.steps[loop + 1];
    for (const std::uint32_t run = body.count; turns != 0; --turns) {
      source_.read_run(&body, loop + 1, run, add_slots(run));
      charge(cost_of_turn(run + 1));
    }
  }

  static std::uint32_t cost_of_turn(std::uint32_t steps) { return 1 + steps / 4; }

  // Slots that double as they grow would take up to three times the memory of an image. What is reserved for a false
  // count is never touched.
  [[gnu::noinline]] void reserve_for(std::uint32_t loop, std::uint32_t turns) {
    const auto body = std::span(plan_.steps).subspan(loop, plan_.steps[loop].link - loop);
    const std::uint64_t needed = used_ + std::ranges::count_if(body, &Step::gives_slot) * std::uint64_t{turns};
    if (needed >
        message_.slots.capacity())  // with room for what follows, and so that many such loops still cost little
      message_.slots.reserve(std::min(std::max(needed + kManyTurns, std::uint64_t{used_} * 2), most_slots_));
  }

  // The bits of a bit-map and the quality values after it are often more than the report itself.
  [[gnu::always_inline]] void read_annex_run(std::uint32_t at, std::uint32_t count) {
    Slot* const slots = add_slots(count);
    source_.read_run(&plan_.steps[at], at, count, slots);
    apply_bitmap(plan_.steps[at].op, {slots, count});
  }

  // A few at a time, so that a false count takes no memory.
  void read_annex_turns(std::uint32_t at, std::uint32_t turns) {
    constexpr std::uint32_t kMostAtOnce = 256;
    for (std::uint32_t done = 0; done < turns; done += kMostAtOnce) {
      const std::uint32_t count = std::min(turns - done, kMostAtOnce);
      const std::span slots(add_slots(count), count);
      if constexpr (requires { &Source::read_turns; })
        source_.read_turns(plan_.steps[at], at, slots);
      else
        for (Slot& slot : slots) source_.read_run(&plan_.steps[at], at, 1, &slot);
      apply_bitmap(plan_.steps[at].op, slots);
    }
  }

  void apply_bitmap(Op op, std::span<Slot> slots) {
    if (op == Op::bit)
      memory_.bitmaps.add_bits(slots, [this](const Slot& slot) { return shared(slot) == 0; });
    else
      memory_.bitmaps.give_targets(slots);
  }

  std::uint32_t end_turn(std::uint32_t at) {
    const std::uint32_t loop = plan_.steps[at].link;
    InterpreterMemory::Turns& turns = memory_.loops.back();
    charge(cost_of_turn(at - loop));
    if (--turns.left == 0) {
      memory_.loops.pop_back();
      return at + 1;
    }
    if (plan_.steps[loop].repeats) source_.seek(turns.start);
    if (source_.position() == turns.start) [[unlikely]]
      foresee(turns);
    return loop + 1;
  }

  // The end of the data does not stop turns that use none of it. They are all alike, so one tells what all will cost.
  void foresee(InterpreterMemory::Turns& turns) {
    check_room(used_ + std::uint64_t{used_ - turns.slots} * turns.left);
    if (work_ - turns.work > (limits_.values_per_message - work_) / turns.left) refuse_values();
    turns.slots = used_;
    turns.work = work_;
  }

  // Nested fields are stored as one, the first defined in its highest bits.
  std::uint32_t read_associated_fields(std::uint32_t at) {
    const std::uint32_t element = plan_.steps[at].link;
    const auto count = static_cast<std::uint32_t>(
        plan_.dynamic ? std::min<std::size_t>(operators_.associated_fields().size(), element - at) : element - at);
    if (plan_.dynamic && count < operators_.associated_fields().size())
      fail("a replication adds an associated field (2 04) at each turn");
    const auto width = [&](std::uint32_t field) -> unsigned {
      return plan_.dynamic ? operators_.associated_fields()[field] : plan_.steps[at + field].encoding.width;
    };
    const std::uint32_t target = used_ - first_slot_ + count;
    if (count == 1)
      read(plan_.dynamic ? associated_field_encoding(width(0)) : plan_.steps[at].encoding, at).about = target;
    if (count < 2) return element;

    unsigned bits = 0;
    for (std::uint32_t field = 0; field < count; ++field) bits += width(field);
    if (bits > std::numeric_limits<double>::digits) fail("nested associated fields of ", bits, " bits are too wide");
    Encoding all = associated_field_encoding(bits);
    all.never_missing = true;
    const auto raw = static_cast<std::uint64_t>(shared(read(all, at)));
    --used_;
    for (std::uint32_t field = 0; field < count; ++field) {
      bits -= width(field);
      const std::uint64_t value = raw >> bits & all_ones(width(field));
      const bool missing = value == all_ones(width(field)) && !associated_field_encoding(width(field)).never_missing;
      *add_slots(1) =
          Slot{.value = missing ? kMissing : static_cast<double>(value), .step = at + field, .about = target};
    }
    return element;
  }

  // The first bit is the sign.
  void read_reference(std::uint32_t at) {
    const Step& step = plan_.steps[at];
    Slot& slot = read(step.encoding, at);
    const double raw = shared(slot), sign_bit = std::ldexp(1, step.encoding.width - 1);
    const double reference = raw >= sign_bit ? sign_bit - raw : raw;
    if (std::abs(reference) > 9e18) fail("a new reference value (2 03) is beyond 64 bits");
    slot = Slot{.value = reference, .step = at, .about = Slot::kNone};
    operators_.set_reference(plan_.element(step).descriptor, static_cast<std::int64_t>(reference));
  }

  void read_marker(std::uint32_t at) {
    const Descriptor marker = plan_.steps[at].descriptor;
    const std::uint32_t target = memory_.bitmaps.next_target();
    if (target == Slot::kNone) fail("there are more markers ", marker.text(), " than elements that the bit-map marks");
    const Step& element = plan_.steps[message_.slots[first_slot_ + target].step];
    Encoding encoding = plan_.dynamic ? memory_.encodings[target] : element.encoding;
    if (encoding.width == 0) {  // the data was left out by 2 21
      const tables::Element& entry = plan_.element(element);
      encoding = Operators().encode(entry);
    }
    if (marker.x() == kDifferenceStatistics && !encoding.is_text)
      encoding = Encoding::of_number(marker, encoding.width + 1, encoding.scale, -std::ldexp(1, encoding.width));
    read(encoding, at).about = target;
  }

  Message& message_;
  const Plan& plan_;
  Source& source_;
  InterpreterMemory& memory_;
  const Limits& limits_;
  Operators operators_;
  std::uint32_t used_ = 0, first_slot_ = 0;
  std::uint64_t room_ = 0, most_slots_ = 0, work_ = 0;
};

}  // namespace metcodes
