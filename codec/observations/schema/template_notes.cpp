#include "codec/observations/schema/template_notes.h"

#include <algorithm>
#include <array>
#include <map>

#include "codec/observations/meaning/structure.h"
#include "tables/observations/table.h"

namespace metcodes {
namespace {

constexpr unsigned kSignificanceClass = 8;
constexpr Descriptor kTimeSignificance(0, 8, 21), kAviationTimeSignificance(0, 8, 39), kStatistic(0, 8, 23);

// Member and qualifier are 0 for a note on the whole sequence.
std::string_view look_up(Descriptor sequence, std::uint32_t member = 0, Descriptor qualifier = {}) {
  using Key = std::array<std::uint32_t, 3>;
  static const auto notes = [] {
    std::map<Key, std::string_view> result;
    for (const tables::TableRow& row : tables::observation_table("template_notes.tsv")) {
      const auto number = [&](std::size_t cell) {
        return row[cell].empty() ? 0 : static_cast<std::uint32_t>(row.number(row[cell]));
      };
      result[{number(0), number(1), number(2)}] = row[3];
    }
    return result;
  }();
  const auto found = notes.find({sequence.code(), member, qualifier.code()});
  return found == notes.end() ? "" : found->second;
}

bool bears_on(Descriptor qualifier, Descriptor element) {
  if (qualifier == kTimeSignificance || qualifier == kAviationTimeSignificance) return element.x() == kTimeClass;
  if (element.x() == kSignificanceClass || element.x() == kQualityClass) return false;
  return element.x() >= (qualifier == kStatistic ? kFirstMeasuredClass : kTimeClass);
}

}  // namespace

std::vector<std::string> template_notes(const Plan& plan) {
  std::vector<std::string> notes(plan.steps.size());
  std::vector<std::pair<Descriptor, std::string_view>> in_force;
  auto token = plan.tokens.begin();
  for (std::size_t at = 0; at < notes.size(); ++at) {
    const Descriptor element = plan.steps[at].descriptor;
    if (plan.steps[at].op != Op::value || plan.steps[at].in_quality) continue;
    token = std::find_if(token, plan.tokens.end(), [&](const Token& each) {
      return each.kind == Token::Kind::element && each.descriptor == element;
    });
    if (token == plan.tokens.end()) break;
    notes[at] = look_up(token->sequence);
    const auto last = std::find_if(in_force.rbegin(), in_force.rend(),
                                   [&](const auto& qualifier) { return bears_on(qualifier.first, element); });
    if (last != in_force.rend()) notes[at].append(notes[at].empty() ? "" : ", ").append(last->second);
    if (element.x() == kSignificanceClass) {
      std::erase_if(in_force, [&](const auto& qualifier) { return qualifier.first == element; });
      if (const std::string_view note = look_up(token->sequence, token->member, element); !note.empty())
        in_force.emplace_back(element, note);
    }
    ++token;
  }
  return notes;
}

}  // namespace metcodes
