#include "codec/crex/decoder.h"

#include "codec/crex/header.h"
#include "codec/descriptors/interpreter.h"

namespace metcodes {
namespace {

constexpr std::uint32_t kMostSubsets = 1'000'000;

// What a line end did to the text. Each way is tried in turn, and only one that fits every width is taken.
enum class LineEnds {
  replace_a_blank,
  replace_padding,  // a text's trailing blanks were dropped, or their number was changed
  split_anywhere,   // even inside a number
};

bool is_line_end(char letter) { return letter == '\r' || letter == '\n'; }
bool is_blank(char letter) { return letter == ' ' || letter == '\t' || is_line_end(letter); }

// Leaves one '\n' for each run of line ends that matters under `mode`.
std::string join_lines(std::string_view text, LineEnds mode) {
  std::string joined;
  joined.reserve(text.size());
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!is_line_end(text[at])) {
      joined += text[at];
    } else if (at + 1 == text.size() || !is_line_end(text[at + 1])) {
      const bool beside_blank = joined.ends_with(' ') || text.substr(at + 1).starts_with(' ');
      if (mode == LineEnds::replace_padding || (mode == LineEnds::replace_a_blank && !beside_blank)) joined += '\n';
    }
  }
  return joined;
}

class TextSource {
 public:
  TextSource(Message& message, LineEnds mode)
      : text_(join_lines(as_text(message.header.data), mode)),
        texts_(message.crex_texts),
        mode_(mode),
        check_digits_(message.header.check_digits) {
    texts_.clear();
  }

  std::uint64_t position() const { return at_; }
  void seek(std::uint64_t position) { at_ = position; }
  std::uint64_t progress() const { return std::uint64_t{subset_} << 32 | values_; }

  void read(const Encoding& encoding, const Step& step, Slot& slot) {
    ++values_;
    slot =
        encoding.is_text ? read_text(encoding, step) : Slot{.value = read_number(encoding, step), .about = Slot::kNone};
  }

  void read_run(const Step* steps, std::uint32_t first_step, std::uint32_t count, Slot* slots) {
    for (std::uint32_t i = 0; i < count; ++i) {
      read(steps[i].encoding, steps[i], slots[i]);
      slots[i].step = first_step + i;
    }
  }

  /// Takes the + after a subset. False after the last one.
  bool next_subset() {
    skip_blanks();
    if (peek() != '+') fail("subset ", subset_, " has more values than its descriptors, from \"", word(), "\" on");
    ++at_;
    ++subset_;
    values_ = 0;
    return peek() != '+';
  }

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  bool at_separator() const { return is_blank(peek()) || peek() == '+'; }

  void skip_blanks() {
    while (is_blank(peek())) ++at_;
  }

  std::string_view word() const {
    const std::string_view rest = std::string_view(text_).substr(at_);
    return rest.substr(0, std::min<std::size_t>(rest.find_first_of(" \t\n+"), 24));
  }

  template <typename... Parts>
  [[noreturn]] void refuse(const Step& step, const Parts&... parts) const {
    fail("value ", values_, " of subset ", subset_, " (", step.descriptor.crex_text(), ") ", parts...);
  }

  // Encoders differ: the count starts at 0 or 1, and runs on into the next subset or starts again.
  void take_check_digit(const Step& step) {
    if (!check_digits_) return;
    const int digit = peek() - '0';
    if (subset_ == 1 && values_ == 1 && (digit == 0 || digit == 1)) first_digit_ = next_digit_ = digit;
    if (digit != next_digit_ && (values_ != 1 || digit != first_digit_))
      refuse(step, "starts \"", word(), "\" where check digit ", next_digit_, " is due: a value was lost or added");
    next_digit_ = (digit + 1) % 10;
    ++at_;
  }

  double read_number(const Encoding& encoding, const Step& step) {
    skip_blanks();
    if (peek() == '+') refuse(step, "is not there: the subset has fewer values than its descriptors");
    take_check_digit(step);
    const std::string_view whole_word = word();
    at_ += whole_word.size();
    const bool negative = whole_word.starts_with('-');
    const std::string_view digits = whole_word.substr(negative ? 1 : 0);
    if (digits.size() != encoding.width)
      refuse(step, "is \"", whole_word, "\", but should have ", encoding.width, " digits");
    if (digits.find_first_not_of('/') == std::string_view::npos) return kMissing;
    const int base = encoding.octal ? 8 : 10;
    std::int64_t raw = 0;
    for (const char digit : digits) {
      if (digit < '0' || digit >= '0' + base)
        refuse(step, "is \"", whole_word, "\", not ", encoding.octal ? "octal flags" : "a number");
      raw = raw * base + (digit - '0');
    }
    const double value =
        (static_cast<double>(negative ? -raw : raw) * encoding.multiplier + encoding.addend) / encoding.divisor;
    return encoding.rounded ? std::round(value) : value;
  }

  Slot read_text(const Encoding& encoding, const Step& step) {
    const std::size_t width = encoding.width;
    if (check_digits_ || values_ == 1 || mode_ == LineEnds::replace_padding)
      skip_blanks();
    else if (is_blank(peek()))
      ++at_;
    take_check_digit(step);
    std::string_view value = std::string_view(text_).substr(at_, width);
    if (mode_ == LineEnds::replace_padding)
      value = value.substr(0, std::min(value.find_first_of("\n+"), value.find("  ")));
    at_ += value.size();
    if (!at_separator()) refuse(step, "is \"", value, word(), "\", but should have ", width, " characters");

    Slot slot{
        .value = kMissing, .about = Slot::kNone, .bit = static_cast<std::uint32_t>(texts_.size() * 8), .is_text = true};
    if (value.find_first_not_of("/ ") == std::string_view::npos) return slot;
    slot.size = static_cast<std::int16_t>(value.size());
    for (const char letter : value) texts_ += is_blank(letter) ? ' ' : letter;
    return slot;
  }

  std::string text_;
  std::string& texts_;
  LineEnds mode_;
  bool check_digits_;
  std::size_t at_ = 0;
  std::uint32_t subset_ = 1, values_ = 0;
  int first_digit_ = 1, next_digit_ = 1;
};

void decode_from(TextSource& source, Message& message, InterpreterMemory& memory, const Limits& limits) {
  Interpreter interpreter(message, source, memory, limits);
  do {
    if (message.blocks.size() == kMostSubsets) fail("it has more than ", kMostSubsets, " subsets");
    interpreter.read_block(1);
  } while (source.next_subset());
  message.data = as_bytes(message.crex_texts);
}

}  // namespace

void decode_crex_data(Message& message, InterpreterMemory& memory, const Limits& limits) {
  std::string furthest_error;  // the reading that got furthest met the real fault
  std::uint64_t furthest = 0;
  for (const LineEnds mode : {LineEnds::replace_a_blank, LineEnds::split_anywhere, LineEnds::replace_padding}) {
    TextSource source(message, mode);
    try {
      decode_from(source, message, memory, limits);
    } catch (const DecodeError& error) {
      if (furthest_error.empty() || source.progress() > furthest) furthest_error = error.what();
      furthest = std::max(furthest, source.progress());
      continue;
    }
    const auto found = static_cast<int>(message.subset_count());
    if (message.header.subsets > 0 && message.header.subsets != found)
      fail("section 1 declares ", message.header.subsets, " subsets, but there are ", found);
    message.header.subsets = found;
    return;
  }
  fail(furthest_error);
}

}  // namespace metcodes
