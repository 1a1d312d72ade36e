#include "codec/descriptors/plan.h"

#include <algorithm>
#include <map>

#include "codec/error.h"

namespace metcodes {
namespace {

using tables::Element;
using tables::ElementKind;

constexpr std::size_t kMostSteps = 1'000'000;
constexpr int kCrexFactorDigits = 4;

class Compiler {
 public:
  /// With `associated_fields` given, the plan is dynamic and each element gets steps for that many.
  Compiler(Plan& plan, std::optional<std::size_t> associated_fields)
      : plan_(plan), crex_(plan.tables.id().crex), reserved_fields_(associated_fields) {}

  void run() {
    plan_.steps.clear();
    std::vector<std::uint32_t> step_of_token;
    for (const Token& token : plan_.tokens) {
      step_of_token.push_back(next_step());
      in_quality_ = token.in_quality;
      plan_.has_quality |= in_quality_;
      if (token.kind == Token::Kind::element) add_element(token.descriptor);
      if (token.kind == Token::Kind::operation) add_operator(token.descriptor);
      if (token.kind == Token::Kind::open) open_loop(token);
      if (token.kind == Token::Kind::close) close_loop();
      if (token.kind == Token::Kind::turn) add(Op::turn, {}).link = step_of_token.rbegin()[token.count];
    }
    finish_runs();
  }

  std::size_t most_associated_fields() const { return most_fields_; }

 private:
  struct OpenLoop {
    std::uint32_t step;
    Operators before;
  };

  std::uint32_t next_step() const { return static_cast<std::uint32_t>(plan_.steps.size()); }

  Step& add(Op op, Descriptor descriptor) {
    if (plan_.steps.size() >= kMostSteps) fail("its descriptors expand to more than ", kMostSteps);
    return plan_.steps.emplace_back(Step{.op = op, .in_quality = in_quality_, .descriptor = descriptor});
  }

  // After 2 06, an element that the tables lack or give another width is kept as its raw figure.
  std::uint32_t entry_of(Descriptor descriptor) {
    const auto width = static_cast<int>(operators_.local_width());
    const auto [place, is_new] = entries_.try_emplace({descriptor, width}, plan_.entries.size());
    if (!is_new) return place->second;
    std::optional<Element> element = plan_.tables.element(descriptor);
    if (width != 0 && (!element || element->width != width)) {
      const auto keep = [&](std::string text) -> std::string_view {
        return *plan_.own_texts.emplace_back(std::make_unique<const std::string>(std::move(text)));
      };
      element = Element{.descriptor = descriptor,
                        .kind = width > 64 ? ElementKind::text : ElementKind::number,
                        .key = keep("local_" + descriptor.digits()),
                        .name = keep("Raw figure of local element " + descriptor.text()),
                        .width = width};
    }
    if (!element) throw UnknownDescriptor(descriptor, plan_.tables);
    plan_.entries.push_back(*element);
    return place->second;
  }

  void add_element(Descriptor descriptor) {
    const std::uint32_t entry = entry_of(descriptor);
    if (operators_.reference_width() != 0) return add_reference(descriptor, entry);
    if (descriptor.x() != kQualifierClass) add_associated_fields();
    Op op = Op::value;
    if (in_quality_ && descriptor == kDataPresentBit) op = Op::bit;
    if (in_quality_ && descriptor.x() == kQualityClass && quality_follows_) op = Op::quality;

    const Element& element = plan_.entries[entry];
    const bool replaced = operators_.replaces_scale_or_unit();
    Step& step = add(op, descriptor);
    step.entry = entry;
    step.encoding = crex_ ? operators_.encode_crex(element) : operators_.encode(element);
    const int added_scale = crex_ ? 0 : step.encoding.scale - element.scale;
    const bool scale_varies = reserved_fields_ && element.kind == ElementKind::number && changes_scale();
    step.whole = element.finest_scale + added_scale <= 0 && !replaced && !scale_varies;
  }

  bool changes_scale() {
    if (!changes_scale_)
      changes_scale_ = std::ranges::any_of(plan_.tokens, [](const Token& token) {
        return token.kind == Token::Kind::operation &&
               (token.descriptor.x() == kChangeScale || token.descriptor.x() == kIncreasePrecision);
      });
    return *changes_scale_;
  }

  void add_reference(Descriptor descriptor, std::uint32_t entry) {
    const unsigned width = operators_.reference_width();
    Step& step = add(Op::reference, Descriptor(2, kChangeReferences, width));
    step.entry = entry;
    step.whole = true;
    step.encoding = Encoding::of_number(descriptor, static_cast<int>(width), 0, 0);
    step.encoding.never_missing = true;
    plan_.dynamic = true;
  }

  void add_associated_fields() {
    const auto& widths = operators_.associated_fields();
    const auto count = static_cast<std::uint32_t>(reserved_fields_.value_or(widths.size()));
    const std::uint32_t element = next_step() + count;
    for (std::uint32_t field = 0; field < count; ++field) {
      const unsigned width = field < widths.size() ? widths[field] : 0;
      Step& step = add(Op::associated, Descriptor(2, kAddAssociatedField, width));
      step.count = field;
      step.link = element;
      step.whole = true;
      if (width != 0) step.encoding = associated_field_encoding(width);
    }
  }

  void add_operator(Descriptor operation) {
    const unsigned x = operation.x();
    if (x == kInsertText) {
      add(Op::inserted, operation).encoding = Encoding::of_text(static_cast<int>(operation.y() * (crex_ ? 1 : 8)));
      return;
    }
    const bool changes_encoding =
        (x >= kChangeWidth && x <= kChangeTextWidth) || x == kDataNotPresent || x > kCategoricalForecast;
    const bool defined_y =
        operation.y() == 0 || is_marker(operation) || operation == Descriptor(2, kReuseBitmap, kLastY);
    if (!changes_encoding && !(x >= kEvent && x <= kCategoricalForecast) &&
        !(is_bitmap_operator(operation) && defined_y))
      fail("operator ", operation.text(), " is not in Table C");
    if (is_bitmap_operator(operation) && x <= kCancelBackReference) quality_follows_ = x == kQualityFollows;
    add(is_marker(operation) ? Op::marker : Op::operation, operation);
    operators_.apply(operation);
    most_fields_ = std::max(most_fields_, operators_.associated_fields().size());
  }

  void open_loop(const Token& token) {
    if (token.count == 0) add_factor(token.descriptor);
    open_loops_.push_back({next_step(), operators_});
    Step& step = add(Op::loop, token.descriptor);
    step.count = token.count;
    step.repeats = is_repetition_factor(token.descriptor) && !crex_;
  }

  void add_factor(Descriptor factor) {
    const std::uint32_t entry = entry_of(factor);
    Step& step = add(Op::factor, factor);
    step.entry = entry;
    step.whole = true;
    step.encoding =
        crex_ ? Encoding::of_number(factor, kCrexFactorDigits, 0, 0) : operators_.encode(plan_.entries[entry]);
  }

  void close_loop() {
    const OpenLoop loop = std::move(open_loops_.back());
    open_loops_.pop_back();
    plan_.steps[loop.step].link = next_step();
    add(Op::end, {}).link = loop.step;
    if (loop.before == operators_) return;
    if (loop.before.reference_width() != operators_.reference_width())
      fail("a definition of reference values (2 03) starts or ends inside a replication, but not both");
    plan_.dynamic = true;
  }

  void finish_runs() {
    std::uint32_t run = 0;
    for (std::size_t at = plan_.steps.size(); at-- > 0;) {
      Step& step = plan_.steps[at];
      run = run != 0 && step.op == plan_.steps[at + 1].op ? run + 1 : 1;
      if (step.op == Op::value || step.op == Op::bit || step.op == Op::quality) step.count = run;
    }
  }

  Plan& plan_;
  bool crex_;
  std::optional<std::size_t> reserved_fields_;
  Operators operators_;
  std::vector<OpenLoop> open_loops_;
  std::map<std::pair<Descriptor, int>, std::uint32_t> entries_;
  std::optional<bool> changes_scale_;
  std::size_t most_fields_ = 0;
  bool in_quality_ = false, quality_follows_ = false;
};

}  // namespace

std::size_t Plan::memory() const {
  return sizeof(Plan) + tokens.capacity() * sizeof(Token) + steps.capacity() * sizeof(Step) +
         entries.capacity() * sizeof(Element);
}

std::shared_ptr<Plan> compile(std::span<const Descriptor> descriptors, tables::TableSet tables, const Limits& limits) {
  auto plan = std::make_shared<Plan>(std::move(tables));
  plan->tokens = expand(descriptors, plan->tables, limits).tokens;
  Compiler first(*plan, std::nullopt);
  first.run();
  if (plan->dynamic) {
    plan->entries.clear();
    Compiler(*plan, first.most_associated_fields()).run();
  }
  if (std::ranges::none_of(plan->steps, &Step::gives_slot)) fail("its descriptors describe no data");
  return plan;
}

}  // namespace metcodes
