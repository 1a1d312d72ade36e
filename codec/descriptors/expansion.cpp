#include "codec/descriptors/expansion.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "codec/descriptors/operators.h"
#include "codec/error.h"

namespace metcodes {
namespace {

using Kind = Descriptor::Kind;
using List = std::span<const Descriptor>;

constexpr std::size_t kMostTokens = 500'000;
constexpr std::uint64_t kUnbounded = std::numeric_limits<std::uint32_t>::max();

// A centre may define a factor of its own in class 31, as Meteo-France does to count the pixels of an image.
bool is_factor(Descriptor descriptor) {
  if (descriptor.kind() == Kind::element && descriptor.x() == kQualifierClass && descriptor.is_local()) return true;
  return descriptor == kOptionalFactor || descriptor == kFactor || descriptor == kLongFactor ||
         is_repetition_factor(descriptor);
}

// NCEP wraps a delayed replication and its factor in a sequence; what they replicate follows that sequence.
bool is_bare_replication(List members) {
  return members.size() == 2 && members[0].kind() == Kind::replication && members[0].y() == 0 && is_factor(members[1]);
}

class Expander {
 public:
  Expander(const tables::TableSet& tables, const Limits& limits) : tables_(tables), limits_(limits) {}

  Expansion run(List descriptors) {
    add_list(descriptors, tables_.id().crex, 0);
    mark_annex();
    return {std::move(tokens_), valid_until_};
  }

 private:
  // Each of these returns the most values that what it added can hold, or kUnbounded if that holds a child group.
  std::uint64_t add_list(List list, bool crex_syntax, std::uint64_t depth) {
    if (depth > limits_.nesting)
      fail("sequences and replications nest more than ", limits_.nesting,
           " deep; METCODES_MAX_NESTING raises the limit");
    std::uint64_t values = 0;
    while (!list.empty()) {
      const Descriptor descriptor = list.front();
      list = list.subspan(1);
      check_size(++visits_);
      if (descriptor.kind() == Kind::element) {
        tokens_.push_back({Token::Kind::element, false, descriptor});
        if (!path_.empty()) {
          tokens_.back().sequence = path_.back();
          tokens_.back().member = static_cast<std::uint32_t>(list.data() - members_);
        }
        ++values;
      } else if (descriptor.kind() == Kind::operation) {
        values += add_operator(descriptor, crex_syntax);
      } else if (descriptor.kind() == Kind::replication) {
        const Descriptor factor = descriptor.y() == 0 ? take_factor(descriptor, list, crex_syntax) : Descriptor();
        values += add_replication(descriptor, factor, list, crex_syntax, depth);
      } else if (const tables::Sequence sequence = find(descriptor); is_bare_replication(sequence.members)) {
        values += add_replication(sequence.members[0], sequence.members[1], list, crex_syntax, depth);
      } else {
        path_.push_back(descriptor);
        const Descriptor* const outer = std::exchange(members_, sequence.members.data());
        values += add_list(sequence.members, sequence.crex_syntax, depth + 1);
        members_ = outer;
        path_.pop_back();
      }
    }
    return std::min(values, kUnbounded);
  }

  std::uint64_t add_operator(Descriptor descriptor, bool crex_syntax) {
    const unsigned x = descriptor.x();
    const bool shared = x == kInsertText || (x >= kEvent && x <= kCategoricalForecast);
    if (crex_syntax && (x == kChangeWidth || x == kChangeScale || x == kIncreasePrecision))
      descriptor = Descriptor(2, x + kCrexOperatorShift, descriptor.y());
    else if (crex_syntax && x == kCrexInsertNationalText)
      descriptor = Descriptor(2, kInsertText, descriptor.y());
    else if (crex_syntax && !shared && x != tables::kCrexNegativeScaleClass)
      fail("operator ", descriptor.crex_text(), " is not in CREX Table C");
    else if (!crex_syntax && x > kCategoricalForecast)
      fail("operator ", descriptor.text(), " is not in Table C");
    else if (!crex_syntax && !shared && tables_.id().crex)
      fail("sequence ", path_.back().crex_text(), " holds BUFR's operator ", descriptor.text(),
           " and has no CREX form; add its CREX table with METCODES_TABLES");
    tokens_.push_back({Token::Kind::operation, false, descriptor});
    return descriptor.x() == kInsertText || is_marker(descriptor) ? 1 : 0;
  }

  static Descriptor take_factor(Descriptor replication, List& rest, bool crex_syntax) {
    if (!rest.empty() && is_factor(rest.front())) {
      const Descriptor factor = rest.front();
      rest = rest.subspan(1);
      return factor;
    }
    if (!crex_syntax) fail("delayed replication ", replication.text(), " is not followed by a factor of class 31");
    return kFactor;
  }

  std::uint64_t add_replication(Descriptor replication, Descriptor factor, List& rest, bool crex_syntax,
                                std::uint64_t depth) {
    const std::uint32_t count = replication.y();
    if (replication.x() == 0 || replication.x() > rest.size())
      fail("replication ", replication.text(), " spans ", replication.x(), " descriptors, but ", rest.size(),
           " follow it");
    const std::size_t open = tokens_.size();
    tokens_.push_back({Token::Kind::open, false, factor, count});
    const std::uint64_t values = add_list(rest.first(replication.x()), crex_syntax, depth + 1);
    rest = rest.subspan(replication.x());

    if (count == 1 || (count != 0 && count * values <= kMostValuesWrittenOut)) {
      write_out(open);
      return count * values;
    }
    if (count != 0 && is_one_fixed_replication(open + 1) &&
        std::uint64_t{count} * tokens_[open + 1].count < kUnbounded) {
      tokens_[open + 1].count *= count;  // IASI's 87 times 100 channels are one list
      tokens_.erase(tokens_.begin() + static_cast<std::ptrdiff_t>(open));
    } else {
      tokens_.push_back({Token::Kind::close});
    }
    return factor == kOptionalFactor ? values : kUnbounded;
  }

  void write_out(std::size_t open) {
    const std::size_t length = tokens_.size() - open;
    const std::uint32_t count = tokens_[open].count;
    check_size(open + length * count);
    // Turns are for increments to apply at. Bits and quality values have none, and are read faster in one run.
    if (const Token only = tokens_.back();
        length == 2 && only.kind == Token::Kind::element &&
        (only.descriptor == kDataPresentBit || only.descriptor.x() == kQualityClass)) {
      tokens_.resize(open);
      tokens_.resize(open + count, only);
      return;
    }
    tokens_[open] = {Token::Kind::turn};
    for (std::uint32_t copy = 1; copy < count; ++copy) {
      tokens_.push_back({Token::Kind::turn, false, {}, static_cast<std::uint32_t>(length)});
      for (std::size_t i = 1; i < length; ++i) tokens_.push_back(tokens_[open + i]);
    }
  }

  bool is_one_fixed_replication(std::size_t first) const {
    if (first >= tokens_.size() || tokens_[first].kind != Token::Kind::open || tokens_[first].count == 0) return false;
    int depth = 0;
    for (std::size_t at = first; at < tokens_.size(); ++at) {
      if (tokens_[at].kind == Token::Kind::open) ++depth;
      if (tokens_[at].kind == Token::Kind::close && --depth == 0) return at + 1 == tokens_.size();
    }
    return false;
  }

  tables::Sequence find(Descriptor descriptor) {
    if (std::ranges::find(path_, descriptor) != path_.end()) fail("sequence ", descriptor.text(), " contains itself");
    const auto sequence = tables_.sequence(descriptor);
    if (!sequence) throw UnknownDescriptor(descriptor, tables_);
    valid_until_ = std::min(valid_until_, sequence->valid_until);
    return *sequence;
  }

  static void check_size(std::size_t size) {
    if (size > kMostTokens) fail("its descriptors expand to more than ", kMostTokens);
  }

  // A group that holds nothing but quality information counts as such as a whole.
  void mark_annex() {
    std::vector<std::size_t> opens;
    bool in_quality = false;
    for (std::size_t at = 0; at < tokens_.size(); ++at) {
      Token& token = tokens_[at];
      if (!in_quality && token.kind == Token::Kind::operation && is_bitmap_operator(token.descriptor)) {
        in_quality = true;
        for (std::size_t back = at; back > 0 && tokens_[back - 1].kind == Token::Kind::open; --back)
          tokens_[back - 1].in_quality = true;
      }
      if (token.kind == Token::Kind::open) opens.push_back(at);
      if (token.kind == Token::Kind::close) {
        in_quality = tokens_[opens.back()].in_quality;
        opens.pop_back();
      }
      token.in_quality = in_quality;
    }
  }

  const tables::TableSet& tables_;
  const Limits& limits_;
  std::vector<Token> tokens_;
  const Descriptor* members_ = nullptr;  // of the innermost sequence
  std::vector<Descriptor> path_;         // the sequences being expanded
  std::size_t visits_ = 0;
  int valid_until_ = Expansion().valid_until;
};

}  // namespace

Expansion expand(List descriptors, const tables::TableSet& tables, const Limits& limits) {
  return Expander(tables, limits).run(descriptors);
}

}  // namespace metcodes
