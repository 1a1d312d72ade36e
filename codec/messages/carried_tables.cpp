// Tables in messages of data category 11, as sequences 3 00 004 and 3 00 010 lay them out.
#include <charconv>

#include "codec/descriptors/plan.h"
#include "codec/error.h"
#include "codec/messages/message_decoder.h"

namespace metcodes {
namespace {

constexpr int kTablesCategory = 11;

// The Y of the elements 0 00 Y.
enum TableField : std::uint8_t {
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

class TableReader {
 public:
  explicit TableReader(tables::Definitions& definitions) : definitions_(definitions) {}

  void take(unsigned field, const std::string& text) {
    if (field == kMember) return add_member(text);
    fields_.at(field - kF) = text;
    if (field == kY) is_new_ = true;
    if (field == kWidth) define_element();
  }

  bool changed() const { return changed_; }

 private:
  const std::string& field(TableField which) const { return fields_.at(which - kF); }

  Descriptor descriptor() const {
    const auto f = whole_number(field(kF), "F"), x = whole_number(field(kX), "X"), y = whole_number(field(kY), "Y");
    if (f < 0 || f > 3 || x < 0 || x > 63 || y < 0 || y > 255)
      fail("its table defines a descriptor ", f, " ", x, " ", y);
    return {static_cast<unsigned>(f), static_cast<unsigned>(x), static_cast<unsigned>(y)};
  }

  void define_element() {
    tables::Definitions::ElementText element;
    element.name = field(kNameLine1);
    // NCEP starts the name with a mnemonic in a field of nine characters, and breaks the line anywhere.
    constexpr std::size_t kMnemonicField = 9, kLine = 32;
    const std::size_t blank = element.name.find(' ');
    const bool has_mnemonic = blank < kMnemonicField && element.name.find_first_not_of(' ', blank) == kMnemonicField;
    if (!field(kNameLine2).empty()) element.name += (element.name.size() < kLine ? " " : "") + field(kNameLine2);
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
  std::array<std::string, kWidth - kF + 1> fields_;
  bool is_new_ = false, changed_ = false;
};

}  // namespace

bool may_carry_tables(const Header& header) { return header.category == kTablesCategory; }

CarriedTables add_carried_tables(const CarriedTables& before, const Message& message) {
  auto definitions = before ? std::make_shared<tables::Definitions>(*before) : std::make_shared<tables::Definitions>();
  TableReader reader(*definitions);
  std::string text;
  for (const Block& block : message.blocks) {
    for (std::uint32_t index = 0; index < block.subsets; ++index) {
      for (const Slot& slot : message.slots_of(block)) {
        const std::uint32_t field = message.plan->steps[slot.step].descriptor.code();
        if (!slot.is_text || !((field >= kF && field <= kWidth) || field == kMember)) continue;
        text.clear();
        message.text(slot, index, text);
        reader.take(field, text);
      }
    }
  }
  return reader.changed() ? definitions : before;
}

}  // namespace metcodes
