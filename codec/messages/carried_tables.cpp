// Tables in messages of data category 11, as sequences 3 00 002, 3 00 004 and 3 00 010 lay them out.
#include <algorithm>
#include <charconv>

#include "codec/descriptors/plan.h"
#include "codec/error.h"
#include "codec/io/bit_reader.h"
#include "codec/messages/message_decoder.h"
#include "tables/text.h"

namespace metcodes {
namespace {

constexpr int kTablesCategory = 11;

// The Y of the elements 0 00 Y.
enum TableField : std::uint8_t {
  kCategory = 1,
  kCategoryLine1,
  kCategoryLine2,
  kF = 10,
  kX,
  kY,
  kNameLine1,
  kNameLine2,
  kUnit,
  kScaleSign,
  kScale,
  kReferenceSign,
  kReference,
  kWidth,
  kMember = 30
};

std::int64_t whole_number(const std::string& text, const char* what) {
  std::int64_t number = 0;
  const char* const end = text.data() + text.size();
  const auto [rest, error] = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, number);
  if (error != std::errc() || rest != end || number < -1'000'000'000'000)
    fail("its table gives \"", text, "\" as ", what);
  return number;
}

// A name runs on from its first line to its second, and may break anywhere: in a word, or before or after a blank.
std::string joined(std::string first, const std::string& second, bool second_is_indented) {
  constexpr std::size_t kLine = 32;
  if (second.empty()) return first;
  return first + (first.size() < kLine || second_is_indented ? " " : "") + second;
}

std::string_view first_word(std::string_view text) { return text.substr(0, text.find(' ')); }

class TableReader {
 public:
  explicit TableReader(tables::Definitions& definitions) : definitions_(definitions) {}

  /// `indented` says whether blanks were trimmed from the start of `text`.
  void take(unsigned field, const std::string& text, bool indented) {
    if (field == kMember) return add_member(text);
    if (field >= fields_.size()) return;
    fields_.at(field) = text;
    if (field == kY) is_new_ = true;
    if (field == kNameLine2) name_is_indented_ = indented;
    if (field == kCategoryLine2) define_category(indented);
    if (field == kWidth) define_element();
  }

  /// Text inserted between a sequence's descriptor and its members.
  void name_sequence(const std::string& text) {
    if (is_new_ && field(kF) == "3") definitions_.sequence_names[descriptor()] = text;
  }

  bool changed() const { return changed_; }

 private:
  const std::string& field(TableField which) const { return fields_.at(which); }

  Descriptor descriptor() const {
    const auto f = whole_number(field(kF), "F"), x = whole_number(field(kX), "X"), y = whole_number(field(kY), "Y");
    if (f < 0 || f > 3 || x < 0 || x > 63 || y < 0 || y > 255)
      fail("its table defines a descriptor ", f, " ", x, " ", y);
    return {static_cast<unsigned>(f), static_cast<unsigned>(x), static_cast<unsigned>(y)};
  }

  void define_category(bool indented) {
    // It only describes, so a blank or faulty entry costs nothing.
    const std::string& entry = field(kCategory);
    if (!tables::all_digits(entry) || entry.size() > 3) return;
    definitions_.categories[std::stoi(entry)] =
        tables::single_spaced(joined(field(kCategoryLine1), field(kCategoryLine2), indented));
    changed_ = true;
  }

  void define_element() {
    tables::Definitions::ElementText element;
    element.name = field(kNameLine1);
    // NCEP starts the name with a mnemonic in a field of nine characters.
    constexpr std::size_t kMnemonicField = 9;
    const std::size_t blank = element.name.find(' ');
    const bool has_mnemonic = blank < kMnemonicField && element.name.find_first_not_of(' ', blank) == kMnemonicField;
    element.name = joined(element.name, field(kNameLine2), name_is_indented_);
    if (has_mnemonic) {
      element.key = element.name.substr(0, blank);
      element.name.erase(0, kMnemonicField);
    }
    element.unit = field(kUnit);
    element.scale = whole_number(field(kScale), "a scale") * (field(kScaleSign) == "-" ? -1 : 1);
    element.reference = whole_number(field(kReference), "a reference value") * (field(kReferenceSign) == "-" ? -1 : 1);
    element.width = whole_number(field(kWidth), "a width");
    try {
      definitions_.define(descriptor(), std::move(element));
    } catch (const tables::TableError& error) {
      fail("its table is wrong: ", error.what());
    }
    changed_ = true;
  }

  void add_member(const std::string& text) {
    const auto member = Descriptor::parse(text);
    if (!member) fail("its table gives \"", text, "\" as a descriptor");
    auto& members = definitions_.sequences[descriptor()];
    if (std::exchange(is_new_, false)) members.clear();
    members.push_back(*member);
    changed_ = true;
  }

  tables::Definitions& definitions_;
  std::array<std::string, kWidth + 1> fields_;
  bool is_new_ = false, name_is_indented_ = false, changed_ = false;
};

bool starts_with_blank(const Message& message, const Slot& text, std::uint32_t index) {
  const std::uint64_t bit = text.bit + (text.varies() ? std::uint64_t{index} * text.size * 8 : 0);
  return text.size > 0 && read_bits(message.data, bit, 8) == ' ';
}

}  // namespace

bool may_carry_tables(const Header& header) { return header.category == kTablesCategory; }

// NCEP's entries are not data categories. Each begins with the mnemonic of the sequence that its messages hold.
std::string carried_description(const tables::Definitions& carried, const Header& header) {
  const auto is_named_in = [](const std::string& entry, const std::string& name) {
    return !name.empty() && first_word(entry) == first_word(name);
  };
  for (const Descriptor descriptor : header.descriptors) {
    const auto name = carried.sequence_names.find(descriptor);
    if (name == carried.sequence_names.end()) continue;
    for (const auto& [figure, entry] : carried.categories)
      if (is_named_in(entry, name->second)) return entry;
  }
  const auto found = carried.categories.find(header.category);
  if (found == carried.categories.end()) return {};
  const auto describes = [&](const auto& sequence) { return is_named_in(found->second, sequence.second); };
  return std::ranges::any_of(carried.sequence_names, describes) ? "" : found->second;
}

CarriedTables add_carried_tables(const CarriedTables& before, const Message& message) {
  auto definitions = before ? std::make_shared<tables::Definitions>(*before) : std::make_shared<tables::Definitions>();
  TableReader reader(*definitions);
  std::string text;
  for (const Block& block : message.blocks) {
    for (std::uint32_t index = 0; index < block.subsets; ++index) {
      for (const Slot& slot : message.slots_of(block)) {
        if (!slot.is_text) continue;
        const Step& step = message.plan->steps[slot.step];
        text.clear();
        message.text(slot, index, text);
        if (step.op == Op::inserted) reader.name_sequence(text);
        if (step.op == Op::value) reader.take(step.descriptor.code(), text, starts_with_blank(message, slot, index));
      }
    }
  }
  return reader.changed() ? definitions : before;
}

}  // namespace metcodes
