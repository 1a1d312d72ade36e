#include "codec/observations/schema/meanings.h"

#include <algorithm>

namespace metcodes {
namespace {

const std::string* look_up(const tables::CodeTable& table, std::int64_t figure) {
  const auto found =
      std::ranges::lower_bound(table.meanings, figure, {}, [](const auto& entry) { return entry.first; });
  return found != table.meanings.end() && found->first == figure ? &found->second : nullptr;
}

}  // namespace

std::string meaning_of(const tables::CodeTable& table, std::int64_t figure) {
  constexpr int kMostFlags = 62;
  if (table.flag_bits > kMostFlags || (table.flag_bits != 0 && figure >> table.flag_bits != 0))
    return std::to_string(figure);
  if (table.flag_bits == 0) {
    const std::string* const meaning = look_up(table, figure);
    return meaning != nullptr ? *meaning : std::to_string(figure);
  }
  std::string text;
  for (int bit = 1; bit <= table.flag_bits; ++bit) {
    if ((figure >> (table.flag_bits - bit) & 1) == 0) continue;
    const std::string* const meaning = look_up(table, bit);
    text.append(text.empty() ? "" : "; ").append(meaning != nullptr ? *meaning : "bit " + std::to_string(bit));
  }
  return text.empty() ? "none" : text;
}

}  // namespace metcodes
