#include <algorithm>
#include <cmath>

#include "codec/observations/writing/templates.h"

namespace metcodes::writing {
namespace {

using Kind = Token::Kind;
using Descriptors = std::vector<Descriptor>;

constexpr unsigned kLongestReplication = 63, kMostTurns = 255, kOperandBias = 128;

bool is_crex_operator(Descriptor descriptor) {
  return descriptor.kind() == Descriptor::Kind::operation && descriptor.x() > kCategoricalForecast;
}

// How many more decimals BUFR needs to hold every value: tenths of a degree Celsius are hundredths of a kelvin.
unsigned missing_decimals(const Encoding& crex, int scale) {
  constexpr unsigned kMost = 4;  // knots never come out even
  const auto is_whole = [](double value) { return std::abs(value - std::round(value)) < 1e-7; };
  for (unsigned more = 0; more < kMost; ++more) {
    const double factor = std::pow(10.0, scale + static_cast<int>(more)) / crex.divisor;
    if (crex.rounded || (is_whole(crex.multiplier * factor) && is_whole(crex.addend * factor))) return more;
  }
  return kMost;
}

// Turns tokens into descriptors again.
class Speller {
 public:
  Speller(const Plan& crex, const tables::TableSet& bufr) : crex_(crex), tokens_(crex.tokens), bufr_(bufr) {}

  Descriptors spell(std::size_t at, std::size_t end) {
    Descriptors list;
    while (at < end) at = add(at, end, list);
    return list;
  }

  bool needs_operators() const { return needs_operators_; }
  bool is_too_long() const { return is_too_long_; }

 private:
  // Returns where the next thing starts.
  std::size_t add(std::size_t at, std::size_t end, Descriptors& list) {
    const Token& token = tokens_[at];
    if (token.kind == Kind::open) {
      std::size_t close = at;
      for (int depth = 1; depth != 0;) {
        const Kind kind = tokens_[++close].kind;
        depth += kind == Kind::open ? 1 : kind == Kind::close ? -1 : 0;
      }
      replicate(spell(at + 1, close), token.count, token.descriptor, list);
      return close + 1;
    }
    if (token.kind == Kind::turn) return add_turns(at, end, list);
    if (token.kind == Kind::element)
      add_element(token.descriptor, list);
    else if (is_crex_operator(token.descriptor))
      operators_.apply(token.descriptor);
    else
      list.push_back(token.descriptor);
    return at + 1;
  }

  // A replication that was written out must be one again, or the increments before it would apply only once.
  std::size_t add_turns(std::size_t at, std::size_t end, Descriptors& list) {
    const auto is_turn = [&](std::size_t place, std::size_t length) {
      return place < end && tokens_[place].kind == Kind::turn && tokens_[place].count == length;
    };
    std::size_t length = 1;
    while (at + length < end && !is_turn(at + length, length)) ++length;
    if (at + length == end) return at + 1;
    std::uint32_t turns = 1;
    while (is_turn(at + turns * length, length)) ++turns;
    replicate(spell(at + 1, at + length), turns, {}, list);
    return at + turns * length;
  }

  void replicate(const Descriptors& body, std::uint32_t count, Descriptor factor, Descriptors& list) {
    is_too_long_ |= body.size() > kLongestReplication || count > kMostTurns;
    list.emplace_back(1, body.size(), count);
    if (count == 0) list.push_back(factor);
    list.insert(list.end(), body.begin(), body.end());
  }

  void add_element(Descriptor descriptor, Descriptors& list) {
    const std::optional<tables::Element> ours = bufr_.element(descriptor), theirs = crex_.tables.element(descriptor);
    if (!ours || !theirs) throw UnknownDescriptor(descriptor, bufr_);
    const Encoding encoding = operators_.encode_crex(*theirs);
    const int more_digits = std::max(encoding.width - theirs->crex_width, 0);
    Descriptor change;
    if (ours->kind == tables::ElementKind::text) {
      if (encoding.width * 8 > ours->width) change = Descriptor(2, kChangeTextWidth, encoding.width);
    } else if (ours->kind == tables::ElementKind::number) {
      if (more_digits != 0) change = Descriptor(2, kChangeWidth, kOperandBias + (10 * more_digits + 2) / 3);
      if (const unsigned more = missing_decimals(encoding, ours->scale))
        change = Descriptor(2, kIncreasePrecision, more);
    }
    if (change == Descriptor()) return list.push_back(descriptor);
    needs_operators_ = true;
    list.insert(list.end(), {change, descriptor, Descriptor(2, change.x(), 0)});
  }

  const Plan& crex_;
  const std::vector<Token>& tokens_;
  const tables::TableSet& bufr_;
  Operators operators_;
  bool needs_operators_ = false, is_too_long_ = false;
};

// CREX's delayed replications name no factor, and those around them don't count one.
Descriptors with_factors(std::span<const Descriptor> crex) {
  Descriptors list;
  for (std::size_t at = 0; at < crex.size(); ++at) {
    const Descriptor descriptor = crex[at];
    if (descriptor.kind() != Descriptor::Kind::replication) {
      list.push_back(descriptor);
      continue;
    }
    const Descriptors body =
        with_factors(crex.subspan(at + 1, std::min<std::size_t>(descriptor.x(), crex.size() - at - 1)));
    list.emplace_back(1, body.size(), descriptor.y());
    if (descriptor.y() == 0) list.push_back(kFactor);
    list.insert(list.end(), body.begin(), body.end());
    at += descriptor.x();
  }
  return list;
}

bool expands_to(const Descriptors& list, const Plan& crex, const tables::TableSet& bufr, const Limits& limits) {
  try {
    return std::ranges::equal(expand(list, bufr, limits).tokens, crex.tokens, [](const Token& one, const Token& other) {
      return one.kind == other.kind && one.descriptor == other.descriptor && one.count == other.count;
    });
  } catch (const DecodeError&) {
    return false;  // it has a sequence or an operator that only CREX has
  }
}

}  // namespace

Descriptors bufr_descriptors(std::span<const Descriptor> crex_descriptors, const Plan& crex,
                             const tables::TableSet& bufr, const Limits& limits) {
  Speller speller(crex, bufr);
  Descriptors spelt = speller.spell(0, crex.tokens.size()), same = with_factors(crex_descriptors);
  if (!speller.needs_operators() && expands_to(same, crex, bufr, limits)) return same;
  if (speller.is_too_long()) fail("a replication of its CREX template is too long for BUFR; give TEMPLATE");
  return spelt;
}

}  // namespace metcodes::writing
