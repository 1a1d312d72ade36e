// A descriptor list, compiled once for all the messages that have it.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "codec/descriptors/expansion.h"
#include "codec/descriptors/operators.h"

namespace metcodes {

/// Those up to `marker` each give a slot.
enum class Op : std::uint8_t {
  value,       ///< an element
  factor,      ///< of the `loop` that follows
  bit,         ///< of a bit-map
  quality,     ///< an element of class 33 after 2 22 000
  associated,  ///< a field before an element; in a dynamic plan it may give no slot
  inserted,    ///< the text of 2 05
  reference,   ///< a new reference value of 2 03
  marker,
  operation,
  loop,
  end,   ///< of a loop
  turn,  ///< Token::Kind::turn
};

struct Step {
  Op op = Op::value;
  bool in_quality = false;  ///< Token::in_quality
  bool whole = false;       ///< a value is an integer under every version of its table
  bool repeats = false;     ///< a loop's data is given once for all turns (0 31 011, 0 31 012)
  /// A value, bit or quality value: how many such follow in a row, counting itself. A loop: Token::count. An associated
  /// field: its place among those in force.
  std::uint32_t count = 0;
  /// A loop's end; an end's loop; the turn before, or the first turn itself; an associated field's element.
  std::uint32_t link = 0;
  std::uint32_t entry = 0;  ///< in Plan::entries, for a step that reads an element
  Descriptor descriptor;    ///< the element or operator; a delayed loop's factor
  Encoding encoding;        ///< in a dynamic plan, only that of the first time round

  bool gives_slot() const { return op <= Op::marker; }
  bool has_entry() const { return op <= Op::quality || op == Op::reference; }
  bool is_optional_group() const { return op == Op::loop && descriptor == kOptionalFactor; }
};

struct Plan {
  explicit Plan(tables::TableSet set) : tables(std::move(set)) {}

  const tables::Element& element(const Step& step) const { return entries[step.entry]; }
  std::size_t memory() const;

  tables::TableSet tables;  ///< keeps the texts of `entries` alive
  std::vector<Token> tokens;
  std::vector<Step> steps;
  std::vector<tables::Element> entries;
  std::vector<std::unique_ptr<const std::string>> own_texts;  ///< of local elements known only by their width
  /// Whether encodings depend on the data: under 2 03, or where an operator outlasts the replication that holds it.
  bool dynamic = false;
  bool has_quality = false;
  std::string description;  ///< what the file's own Table A calls these messages; mostly empty
  std::string doubt;        ///< why its tables are only a guess, to which the data must fit exactly; mostly empty
};

/// Throws DecodeError.
std::shared_ptr<Plan> compile(std::span<const Descriptor> descriptors, tables::TableSet tables, const Limits& limits);

}  // namespace metcodes
