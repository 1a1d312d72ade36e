#include "codec/observations/schema/products.h"

#include <algorithm>

#include "codec/error.h"
#include "codec/observations/meaning/structure.h"
#include "codec/observations/schema/names.h"
#include "tables/observations/table.h"
#include "tables/text.h"

namespace metcodes {
namespace {

struct Product {
  Descriptor sequence;
  std::string name, title;
  std::vector<int> versions;
};

std::vector<Product> read_products() {
  std::vector<Product> products;
  for (const tables::TableRow& row : tables::observation_table("product_names.tsv")) {
    products.push_back(
        {Descriptor(static_cast<std::uint32_t>(row.number(row[0]))), std::string(row[1]), std::string(row[3])});
    for (const std::string_view version : tables::words(row[2], ","))
      products.back().versions.push_back(static_cast<int>(row.number(version)));
  }
  return products;
}

// A name for whatever holds one of `any_of`, and one of `and_any_of` if that is given.
struct Rule {
  std::string name, title;
  std::vector<std::uint32_t> any_of, and_any_of;
};

std::vector<Rule> read_rules(std::string_view table) {
  std::vector<Rule> rules;
  for (const tables::TableRow& row : tables::observation_table(table)) {
    const auto codes = [&](std::string_view list) {
      std::vector<std::uint32_t> result;
      for (const std::string_view word : tables::words(list, ","))
        result.push_back(static_cast<std::uint32_t>(row.number(word)));
      return result;
    };
    rules.push_back({std::string(row[0]), std::string(row[3]), codes(row[1]), codes(row[2])});
  }
  return rules;
}

const Rule* first_fit(std::span<const Rule> rules, std::vector<std::uint32_t> codes) {
  std::ranges::sort(codes);
  const auto is_held = [&](std::uint32_t code) { return std::ranges::binary_search(codes, code); };
  const auto found = std::ranges::find_if(rules, [&](const Rule& rule) {
    return std::ranges::any_of(rule.any_of, is_held) &&
           (rule.and_any_of.empty() || std::ranges::any_of(rule.and_any_of, is_held));
  });
  return found == rules.end() ? nullptr : &*found;
}

std::string_view first_words(std::string_view key) {
  constexpr std::size_t kLongest = 20;
  if (key.size() <= kLongest) return key;
  key = key.substr(0, std::min(key.rfind('_', kLongest), kLongest));
  for (const std::string_view dangling : {"_the", "_non", "_of", "_at", "_in", "_to", "_for", "_from", "_and", "_or"})
    if (key.ends_with(dangling)) key.remove_suffix(dangling.size());
  return key;
}

// The template as numbers: a descriptor's code; or the brackets of a group, the first with its count or factor.
using Signature = std::vector<std::uint64_t>;

Signature signature_of(const std::vector<Token>& tokens) {
  Signature signature;
  for (const Token& token : tokens) {
    if (token.in_quality || token.kind == Token::Kind::turn) continue;
    const std::uint64_t bracket = token.kind == Token::Kind::open ? 1 : token.kind == Token::Kind::close ? 2 : 0;
    signature.push_back(bracket << 60 | std::uint64_t{token.count} << 20 | token.descriptor.code());
  }
  return signature;
}

struct Form {
  const Product* product;
  Signature signature;
  bool has_plain_name;
};

// Each product in each form that a master version has given it.
std::vector<Form> list_forms() {
  static const std::vector<Product> products = read_products();
  std::vector<Form> forms;
  for (const Product& product : products) {
    const Descriptor sequence = product.sequence;
    for (int version = tables::kFirstCompleteVersion; version <= tables::newest_master_version(); ++version) {
      const tables::TableSet tables({.master_version = version});
      if (!tables.sequence(sequence)) continue;
      try {
        const Expansion expansion = expand({&sequence, 1}, tables, Limits());
        const auto is_covered = [&](int named) { return named >= version && named <= expansion.valid_until; };
        forms.push_back({&product, signature_of(expansion.tokens), std::ranges::any_of(product.versions, is_covered)});
        version = std::max(version, expansion.valid_until);
      } catch (const DecodeError&) {
        continue;  // this version has the sequence but not all its members
      }
    }
  }
  return forms;
}

TemplateName plain_name(const Product& product) {
  TemplateName name{product.name, product.title};
  const Descriptor sequence = product.sequence;
  if (product.versions.size() > 1)
    for (const int version : product.versions)
      name.forms.push_back(compile({&sequence, 1}, tables::TableSet({.master_version = version}), Limits()));
  return name;
}

std::string identity(const Plan& plan, const Signature& signature) {
  std::string text;
  for (const std::uint64_t number : signature) text += std::to_string(number) + ' ';
  for (const Step& step : plan.steps) {
    if (step.in_quality || step.op != Op::value || !step.descriptor.is_local()) continue;
    const tables::Element& element = plan.element(step);
    text.append(element.key).append(step.encoding.is_text ? "'" : "[").append(element.unit) += ']';
  }
  return text;
}

}  // namespace

TemplateName name_template(const Plan& plan) {
  static const std::vector<Form> forms = list_forms();
  const Signature signature = signature_of(plan.tokens);
  const Form* best = nullptr;
  for (const Form& form : forms) {
    if (form.has_plain_name && form.signature == signature) return plain_name(*form.product);
    if ((best == nullptr || form.signature.size() > best->signature.size()) &&
        std::search(signature.begin(), signature.end(), form.signature.begin(), form.signature.end()) !=
            signature.end())
      best = &form;
  }

  static const std::vector<Rule> kinds = read_rules("template_names.tsv");
  TemplateName name{"reports", "Reports"};
  std::vector<std::uint32_t> codes;
  for (const Step& step : plan.steps)
    if (step.op == Op::value && !step.in_quality) codes.push_back(step.descriptor.code());
  if (best != nullptr)
    name = {best->product->name, best->product->title};
  else if (const Rule* kind = first_fit(kinds, codes))
    name = {kind->name, kind->title};
  if (!plan.description.empty()) name.title = plan.description;
  name.name += '_' + short_hash(identity(plan, signature));
  return name;
}

std::string name_group(const Plan& plan, std::span<const std::uint32_t> steps) {
  static const std::vector<Rule> groups = read_rules("group_names.tsv");
  std::vector<std::uint32_t> codes;
  for (const std::uint32_t step : steps) codes.push_back(plan.steps[step].descriptor.code());
  if (const Rule* rule = first_fit(groups, codes)) return rule->name;
  if (steps.empty()) return "group";

  // Else the first words of the first measured element: classes 1 to 9 only say where, when and how.
  constexpr Descriptor kTimeSignificance(0, 8, 21), kDimension(0, 8, 7);
  const auto measured = std::ranges::find_if(steps, [&](std::uint32_t step) {
    const unsigned x = plan.steps[step].descriptor.x();
    return x >= kFirstMeasuredClass && x != kQualifierClass && x != kQualityClass;
  });
  const Step& first = plan.steps[measured == steps.end() ? steps.front() : *measured];
  if (first.descriptor.x() == kTimeClass || first.descriptor == kTimeSignificance) return "period";
  if (first.descriptor == kDimension) return "shape";
  return std::string(first_words(plan.element(first).key));
}

}  // namespace metcodes
